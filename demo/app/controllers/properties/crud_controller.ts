import { resourceController } from 'magic-resource'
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
  bulkActions: [
    {
      publish: (_, property) => setPublished(property, true),
      withdraw: (_, property) => setPublished(property, false),
    },
    'destroy',
  ],
  csv: true,

  async publish({ r }) {
    await setPublished(r.resource, true)
    r.flash('notice', r.t('flash_publish', { title: r.resource.title }))
    return r.redirectTo('show')
  },

  async withdraw({ r }) {
    await setPublished(r.resource, false)
    r.flash('notice', r.t('flash_withdraw', { title: r.resource.title }))
    return r.redirectTo('show')
  },

  print: ({ r }) => r.renderPage('print', { layout: 'print', locals: { formats: formatsIn(r.locale) } }),
})
