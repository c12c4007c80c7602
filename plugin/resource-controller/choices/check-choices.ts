import { pathBelow } from '../../../views-runtime/fields/error-path.js'
import type { Field } from '../../../views-runtime/fields/field.js'
import { isSubmitted } from '../../../views-runtime/fields/values/submitted.js'
import { merged } from '../../../views-runtime/objects.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { associationThrough } from '../../../views-runtime/records/model.js'
import { isStored } from '../../models/records.js'
import type { Change } from '../../models/saving/change.js'
import { Refusal } from '../../models/saving/refusal.js'
import type { Row } from '../../stores/store.js'
import type { Offer, Offers } from './offers.js'

type Entry = readonly [path: string, value: unknown]

export function withoutIndexes(path: string): string {
  return path.replace(/\.\d+(?=\.|$)/g, '')
}

/** The single values in a field: its own, those of its list, and those in its objects. */
function entriesIn(value: unknown, field: Field | undefined, path: string): Entry[] {
  if (value === null || value === undefined || value === '') return []
  if (Array.isArray(value))
    return value.flatMap((item, index) =>
      entriesIn(item, field?.items, isSubmitted(item) ? pathBelow(path, index) : path),
    )
  const fields = (field?.structure ?? field)?.fields
  if (!fields || !isSubmitted(value)) return [[path, value]]
  return [...fields].flatMap(([name, inner]) => entriesIn(value[name], inner, pathBelow(path, name)))
}

/** Refuses a value that its field does not offer. What a saved record holds already may stay, and so may what `set` names. */
export async function checkChoices(root: Change, offers: Offers, set: Row): Promise<void> {
  const chosen = new Map<Offer, Entry[]>()
  const identity = ([path, value]: Entry): string => `${withoutIndexes(path)} ${keyText(value)}`

  async function collect(change: Change): Promise<void> {
    const { definition, record, values, linked, fields, nested } = change
    for (const [name, value] of Object.entries(merged(values, linked))) {
      const field = fields.get(name)
      if (!field || (change === root && Object.hasOwn(set, name))) continue
      const path = pathBelow(change.path, name)
      const association = associationThrough(definition, name)
      if (!association && !offers.hasStep) continue
      const mayStay = association?.kind !== 'through' && (isStored(record) || !association)
      const held = new Set(entriesIn(mayStay ? record[name] : undefined, field, path).map(identity))
      for (const entry of entriesIn(value, field, path).filter((each) => !held.has(identity(each)))) {
        const offer = await offers.of(withoutIndexes(entry[0]), association)
        if (offer && !chosen.get(offer)?.push(entry)) chosen.set(offer, [entry])
      }
    }
    for (const { changes } of nested) for (const row of changes) await collect(row)
  }

  await collect(root)
  for (const [offer, entries] of chosen) {
    const offered = new Set((await offer.having(entries.map(([, value]) => value))).map(offer.textFor))
    const stray = entries.find(([, value]) => !offered.has(keyText(value)))
    if (stray) throw new Refusal(stray[0], 'not_a_choice')
  }
}
