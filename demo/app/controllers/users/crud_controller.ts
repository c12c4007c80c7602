import { resourceController } from 'magic-resource'
import { User } from '../../models/user.js'
import { endOtherSessions } from '../authentication.js'

export default resourceController(User, { afterCommit: endOtherSessions })
