import { resourceController } from 'magic-resource'
import { Property } from '../../models/property.js'

export default resourceController(Property, {
  scope: () => ({ published: true }),
  perPage: 12,
})
