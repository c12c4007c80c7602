import { resourceController } from 'magic-resource'
import { User } from '../../models/user.js'
import { endOtherSessions } from '../authentication.js'

export default resourceController(User, {
  // One's own password changes only with the old one.
  permit: ({ r, user }) => [
    'name',
    'email',
    'phone',
    'role',
    ...(r.resource.id === user?.id ? [] : ['password' as const]),
  ],
  afterCommit: endOtherSessions,
})
