import { resourceController } from 'magic-resource'
import { User } from '../../models/user.js'
import { endOtherSessions } from '../authentication.js'

export default resourceController(User, {
  before: [({ r }) => r.authorize()],
  find: ({ user }) => user,
  permit: ['name', 'email', 'phone', 'password'],
  afterCommit: endOtherSessions,
})
