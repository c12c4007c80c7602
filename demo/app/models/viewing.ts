import type { Selectable } from 'kysely'
import { type FormErrors, parseForm } from 'magic-resource'
import { z } from 'zod'
import { db } from '../../db/database.js'
import type { Tables } from '../../db/tables.js'
import { Property } from './property.js'

/** What a guest may send. */
export const requestSchema = z.object({
  name: z.string().trim().min(1).max(80),
  email: z.email({ pattern: z.regexes.html5Email }).max(200),
  starts_at: z.date().refine((date) => date > new Date(), 'in_the_past'),
  note: z.string().trim().max(1000).default(''),
})

/** What an agent may send. */
export const viewingSchema = requestSchema.extend({
  starts_at: z.date(),
  status: z.enum(['requested', 'confirmed', 'cancelled']),
})

const rows = db.selectFrom('viewings').selectAll().orderBy('starts_at').orderBy('id')

/** A plain class over Kysely. Its name makes it a record of `viewings`. */
export class Viewing {
  id?: number
  name = ''
  email = ''
  /** The time on the agency's clock, kept as if it were UTC. */
  starts_at?: Date
  note = ''
  status: Tables['viewings']['status'] = 'requested'
  errors?: FormErrors

  constructor(
    readonly property_id: number,
    readonly property_title: string,
  ) {}

  static #from(row: Selectable<Tables['viewings']>, title: string): Viewing {
    return Object.assign(new Viewing(row.property_id, title), row, {
      starts_at: new Date(row.starts_at),
    })
  }

  static async upcoming(): Promise<Viewing[]> {
    const today = new Date().toISOString().slice(0, 10)
    const found = await rows.where('starts_at', '>=', today).execute()
    // The column holds a title for each language. The model gives that of the request, and nothing from the trash.
    const properties = await Property.all({ where: { id: found.map((row) => row.property_id) } })
    const titles = new Map(properties.map(({ id, title }) => [id, title]))
    return found.flatMap((row) => {
      const title = titles.get(row.property_id)
      return title === undefined ? [] : Viewing.#from(row, title)
    })
  }

  static async of(property: Property): Promise<Viewing[]> {
    return (await rows.where('property_id', '=', property.id).execute()).map((row) =>
      Viewing.#from(row, property.title),
    )
  }

  /** Checks what a form sent, and writes it. Where that is invalid, the viewing carries the errors. */
  async save(
    schema: typeof requestSchema | typeof viewingSchema,
    input: unknown,
    locale: string,
  ): Promise<boolean> {
    const { value, errors } = await parseForm(schema, input, { locale, record: this.id ? this : undefined })
    this.errors = errors
    if (errors) return false

    const { property_id, name, email, starts_at, note, status } = Object.assign(this, value)
    const row = { property_id, name, email, starts_at: (starts_at as Date).toISOString(), note, status }
    if (this.id) await db.updateTable('viewings').set(row).where('id', '=', this.id).execute()
    else this.id = (await db.insertInto('viewings').values(row).returning('id').executeTakeFirstOrThrow()).id
    return true
  }

  async destroy(): Promise<void> {
    if (this.id) await db.deleteFrom('viewings').where('id', '=', this.id).execute()
  }
}
