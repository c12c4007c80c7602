import { defineController } from 'magic-resource'
import { Property } from '../../models/property.js'
import { requestSchema, Viewing } from '../../models/viewing.js'

export default defineController<Viewing>({
  before: [
    async ({ r, params }) => {
      const property = await Property.find(params.home_id)
      r.resource = property && new Viewing(property.id, property.title)
    },
  ],

  async create({ r }) {
    if (!(await r.resource.save(requestSchema, r.input, r.locale)))
      return r.renderPage('new', { status: 422 })
    r.flash('notice', r.t('flash_create', { name: r.resource.name }))
    return r('properties').redirectTo('properties::search#show')
  },
})
