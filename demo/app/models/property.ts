import { defineModel, type RecordOf } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'
import { disk } from '../../db/disk.js'
import { Room, roomSchema } from './room.js'
import { User } from './user.js'

export const kinds = ['flat', 'house', 'loft', 'cottage'] as const
export const amenities = ['balcony', 'garden', 'parking', 'lift', 'fireplace', 'cellar'] as const

export const Property = defineModel('properties', {
  schema: z.object({
    title: z.string().trim().min(3).max(120),
    description: z.string().trim().max(2000).default(''),
    kind: z.enum(kinds),
    city: z.string().trim().min(1).max(80),
    street: z.string().trim().min(1).max(120),
    price: z.int().min(1).max(100_000_000),
    area: z.int().min(1).max(10_000),
    bedrooms: z.int().min(0).max(50),
    available_on: z.iso.date().nullish(),
    amenities: z.array(z.enum(amenities)).default([]),
    owner_id: z.int(),
    photo: z.file().mime(['image/jpeg', 'image/png', 'image/webp']).max(5_000_000).optional(),
    rooms: z.array(roomSchema).max(20).default([]),
  }),
  store: kyselyStore(db, 'properties'),
  searchable: ['title', 'city', 'kind', 'price', 'area', 'bedrooms', 'published'],
  order: 'id desc',
  history: true,
  softDelete: 'deleted_at',
  belongsTo: { owner: () => User },
  hasMany: { rooms: { model: () => Room, foreignKey: 'property_id' } },
  translated: ['title', 'description'],
  attachments: { photo: disk },
})

export type Property = RecordOf<typeof Property>
