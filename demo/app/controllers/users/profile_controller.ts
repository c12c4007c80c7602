import { resourceController } from 'magic-resource'
import { User } from '../../models/user.js'
import { refuseApiToken } from '../authentication.js'

export default resourceController(User, {
  before: [{ only: ['update'], run: refuseApiToken }],
  find: ({ user }) => user,
  fields: ['name', 'email', 'phone', 'role'],
  permit: ['name', 'email', 'phone'],
})
