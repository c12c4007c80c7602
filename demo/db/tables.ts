import type { Generated } from 'kysely'
import type { Attachment } from 'magic-resource'

/** The tables as the migrations leave them. Timestamps that plain classes read are ISO 8601 strings. */
export interface Tables {
  users: {
    id: Generated<number>
    name: string
    email: string
    phone: string | null
    role: string
    admin: Generated<boolean>
    disabled_at: string | null
    password_hash: string | null
  }
  /** `token` is the digest of the cookie's. */
  sessions: { token: string; user_id: number; expires_at: string }
  invitations: Tables['sessions']
  personal_tokens: {
    id: Generated<number>
    name: string
    token_digest: string
    user_id: number
    created_at: string
  }
  offices: {
    id: Generated<number>
    name: string
    address: string
    phone: string
    opened_on: string | null
    open_on_saturdays: boolean
  }
  postings: { office_id: number; user_id: number }
  properties: {
    id: Generated<number>
    title: string
    description: string
    kind: string
    city: string
    street: string
    price: number
    area: number
    bedrooms: number
    available_on: string | null
    amenities: string
    photo: Attachment | null
    /** The id of a photo that was stored in the table `photos`. */
    photo_id: string | null
    published: Generated<boolean>
    owner_id: number
    lock_version: number
    created_at: string
    updated_at: string
    deleted_at: Date | null
  }
  rooms: { id: Generated<number>; property_id: number; name: string; area: number }
  viewings: {
    id: Generated<number>
    property_id: number
    name: string
    email: string
    starts_at: string
    note: string
    status: 'requested' | 'confirmed' | 'cancelled'
  }
  seeds: { name: string }
}
