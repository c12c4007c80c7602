import { resourceController } from 'magic-resource'
import { z } from 'zod'
import { formatsIn } from '../../components/formats.js'
import { Property } from '../../models/property.js'
import { Viewing } from '../../models/viewing.js'

function setPublished(property: Property, published: boolean): Promise<Property> {
  return Property.update(property, {}, { set: { published } })
}

export default resourceController(Property, {
  locals: async ({ r }) => (r.action === 'show' ? { viewings: await Viewing.of(r.resource) } : {}),
  columns: ['title', 'city', 'price', 'owner', 'published'],
  tabs: { all: {}, published: { published: true }, drafts: { published: false } },
  actions: {
    publish: { run: (_, property) => setPublished(property, true) },
    withdraw: { run: (_, property) => setPublished(property, false) },
    reduce: {
      schema: z.object({ percent: z.int().min(1).max(50) }),
      run: (_, property, { percent }) =>
        Property.update(property, { price: Math.round((property.price * (100 - percent)) / 100) }),
    },
  },
  bulkActions: ['publish', 'withdraw', 'reduce', 'destroy'],
  csv: true,

  print: ({ r }) => r.renderPage('print', { layout: 'print', locals: { formats: formatsIn(r.locale) } }),
})
