import type { FastifyInstance } from 'fastify'
import { Property } from '../models/property.js'

/** A link to `/photos/:id` leads to that attachment of its home, while the home is published. */
export function redirectPhotoUrls(app: FastifyInstance): void {
  app.get<{ Params: { id: string } }>('/photos/:id', async ({ params: { id }, r }, reply) => {
    const home = await Property.findBy({ photo_id: id, published: true })
    if (!home) return reply.callNotFound()
    return reply.redirect(r(home).pathTo('properties::search#show', { _file: id }), 301)
  })
}
