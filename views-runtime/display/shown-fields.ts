import type { Visit } from '../core/visit.js'
import { versionNames } from '../edits/shown/shown.js'
import { type Field, holdsRows, unknownField } from '../fields/field.js'
import { isPassword } from '../fields/is-password.js'
import { isSecretValue } from '../fields/looks-secret.js'
import { type ModelDescription, modelOf } from '../records/model.js'
import { isOpen } from '../records/open-fields.js'

type Fields = ReadonlyMap<string, Field>

const bookkeeping = ['id', ...versionNames, 'persisted']

function isPlainValue(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isPlainValue)
  return value === null || value instanceof Date || !['object', 'function'].includes(typeof value)
}

/** What a page shows of a record: the fields of its schema, or without one the plain values that look like no secret. Never a password. */
export function shownFields(
  { openFields, route, site }: Visit,
  record: object,
  schema: Fields | undefined = modelOf(record)?.schema.fields,
): Fields {
  const isKnown = schema !== undefined || modelOf(record) !== undefined
  const resource = isKnown ? '' : (site.namesOf(record)[0] ?? route?.resource ?? '')
  const fields = isKnown
    ? [...(schema ?? [])].filter(
        ([name]) => Object.hasOwn(record, name) && isOpen(openFields, modelOf(record), name),
      )
    : Object.entries(record).flatMap(([name, value]) =>
        isPlainValue(value) && !isSecretValue(resource, name, value) ? [[name, unknownField] as const] : [],
      )
  return new Map(fields.filter(([name, field]) => !bookkeeping.includes(name) && !isPassword(name, field)))
}

/** The same for any record of a model. */
export function modelFields({ openFields }: Visit, model: ModelDescription): Fields {
  const isShown = ([name, field]: [string, Field]): boolean =>
    !bookkeeping.includes(name) && !isPassword(name, field) && isOpen(openFields, model, name)
  return new Map([...(model.schema.fields ?? [])].filter(isShown))
}

/** The first few fields that fit on one line, without those that the page tells already. */
export function summaryFields(visit: Visit, record: object, told: readonly (string | undefined)[]): string[] {
  const model = modelOf(record)
  const names = model ? [model.nameField] : ['name', 'title'].filter((name) => name in record).slice(0, 1)
  const isBrief = (field: Field): boolean =>
    !holdsRows(field) && ![field.type, field.items?.type].some((type) => type === 'object' || type === 'file')
  return [...shownFields(visit, record)]
    .flatMap(([name, field]) => (isBrief(field) && !names.includes(name) && !told.includes(name) ? name : []))
    .slice(0, 4)
}
