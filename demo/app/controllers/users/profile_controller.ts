import { resourceController } from 'magic-resource'
import { User } from '../../models/user.js'

export default resourceController(User, { find: ({ user }) => user, permit: ['name', 'email', 'phone'] })
