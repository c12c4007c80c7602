import type { Visit } from '../../core/visit.js'
import type { Section } from './form.js'

/** Leaves out dashes, so that no name can collide with a suffix such as `-2` or `-hint`. */
export function idPart(name: string): string {
  return /^\w*$/.test(name) ? name : name.replace(/[^\p{L}\p{N}]/gu, '_')
}

/** The id itself the first time on a page, then `id-2`, `id-3`. */
export function uniqueId(visit: Visit, id: string): string {
  visit.ids ??= new Map()
  const count = (visit.ids.get(id) ?? 0) + 1
  visit.ids.set(id, count)
  return count === 1 ? id : `${id}-${count}`
}

/** The id that a field's control has, or will have. */
export function fieldId(section: Section, name: string): string {
  return section.ids.get(name)?.id ?? reserve(section, name, newId(section, name), false)
}

/** The id for a control. Of two controls for one field, each gets its own. */
export function takeFieldId(section: Section, name: string, own: string | undefined): string {
  const known = section.ids.get(name)
  return reserve(section, name, own ?? (known && !known.isTaken ? known.id : newId(section, name)), true)
}

function newId(section: Section, name: string): string {
  return uniqueId(section.scope.visit, `${section.id}_${idPart(name)}`)
}

function reserve(section: Section, name: string, id: string, isTaken: boolean): string {
  section.ids.set(name, { id, isTaken })
  return id
}
