import { defineController } from 'magic-resource'
import { Photo } from '../../models/photo.js'

export default defineController<Photo>({
  async show({ r, params }, reply) {
    r.resource = await Photo.find(params.id ?? '')
    const { type, content } = r.resource
    return reply.type(type).header('cache-control', 'max-age=31536000, immutable').send(content)
  },
})
