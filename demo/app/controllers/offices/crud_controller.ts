import { resourceController } from 'magic-resource'
import { Office } from '../../models/office.js'

export default resourceController(Office, {
  collections: () => ({ agent_ids: { where: { role: 'agent' } } }),
})
