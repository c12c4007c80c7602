import type { FastifyReply } from 'fastify'
import { type ControllerRequest, defineController } from 'magic-resource'
import { Property } from '../../models/property.js'
import { Viewing, viewingSchema } from '../../models/viewing.js'

/** A viewing is looked for among its property's, so that another property's is a 404. */
async function loadViewing({ r, params }: ControllerRequest<Viewing>): Promise<void> {
  const property = await Property.find(params.property_id)
  if (property === undefined) r.resource = undefined
  else if (params.id === undefined) r.resource = new Viewing(property.id, property.title)
  else r.resource = (await Viewing.of(property)).find(({ id }) => String(id) === params.id)
}

async function save({ r }: ControllerRequest<Viewing>): Promise<FastifyReply> {
  if (!(await r.resource.save(viewingSchema, r.input, r.locale))) return r.renderPage('edit', { status: 422 })
  r.flash('notice', r.t('flash_update'))
  return r('properties').redirectTo('properties#show')
}

export default defineController<Viewing>({
  before: [({ r }) => r.authorize(), { except: ['index'], run: loadViewing }],

  async index({ r }) {
    r.resources = await Viewing.upcoming()
  },

  new: ({ r }) => r.renderPage('edit'),
  create: save,
  update: save,

  async destroy({ r }) {
    await r.resource.destroy()
    r.flash('notice', r.t('flash_destroy'))
    return r('properties').redirectTo('properties#show')
  },
})
