import { resourceController } from 'magic-resource'
import { formatsIn } from '../../components/formats.js'
import { Photo } from '../../models/photo.js'
import { Property } from '../../models/property.js'
import { Viewing } from '../../models/viewing.js'

export default resourceController(Property, {
  locals: async ({ r }) => (r.action === 'show' ? { viewings: await Viewing.of(r.resource) } : {}),
  afterCommit: Photo.prune,

  async publish({ r }) {
    await Property.update(r.resource, {}, { set: { published: true } })
    r.flash('notice', r.t('flash_publish', { title: r.resource.title }))
    return r.redirectTo('show')
  },

  async withdraw({ r }) {
    await Property.update(r.resource, {}, { set: { published: false } })
    r.flash('notice', r.t('flash_withdraw', { title: r.resource.title }))
    return r.redirectTo('show')
  },

  print: ({ r }) => r.renderPage('print', { layout: 'print', locals: { formats: formatsIn(r.locale) } }),
})
