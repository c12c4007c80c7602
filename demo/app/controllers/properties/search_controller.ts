import { resourceController } from 'magic-resource'
import { Property } from '../../models/property.js'

export default resourceController(Property, {
  scope: () => ({ published: true }),
  perPage: 12,
  serialize: (_request, { id, title, kind, city, price, area, bedrooms }) => ({
    id,
    title,
    kind,
    city,
    price,
    area,
    bedrooms,
  }),
})
