import type { Place } from '../core/place.js'
import type { Visit } from '../core/scope.js'
import { versionNames } from '../edits/shown.js'
import { type Field, holdsRows, isJson, unknownField } from '../fields/field.js'
import { isPassword, isSecretValue } from '../fields/secrets.js'
import { fieldTypeOf } from '../fields/types/registry.js'
import {
  associationThrough,
  fieldOf,
  holdsMany,
  type ModelDescription,
  modelOf,
  readFieldPath,
} from '../records/model.js'
import { isOpen } from '../records/open-fields.js'
import { fieldLabel, resourceNames } from '../texts/labels.js'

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
  const computed: Fields = modelOf(record)?.computed ?? new Map()
  const fields = isKnown
    ? [...(schema ?? []), ...computed].filter(
        ([name]) =>
          (Object.hasOwn(record, name) ||
            computed.has(name) ||
            associationThrough(modelOf(record), name)?.kind === 'through') &&
          isOpen(openFields, modelOf(record), name),
      )
    : Object.entries(record).flatMap(([name, value]) =>
        isPlainValue(value) && !isSecretValue(resource, name, value) ? [[name, unknownField] as const] : [],
      )
  return new Map(fields.filter(([name, field]) => !bookkeeping.includes(name) && !isPassword(name, field)))
}

/** The same for any record of a model. */
function modelFields({ openFields }: Visit, model: ModelDescription): Fields {
  const isShown = ([name, field]: [string, Field]): boolean =>
    !bookkeeping.includes(name) && !isPassword(name, field) && isOpen(openFields, model, name)
  return new Map([...(model.schema.fields ?? []), ...model.computed].filter(isShown))
}

/**
 * The first few fields that fit on one line, except the record's name and those in `told`, which the page already
 * shows.
 */
export function summaryFields(visit: Visit, record: object, told: readonly (string | undefined)[]): string[] {
  const model = modelOf(record)
  const names = model ? [model.nameField] : ['name', 'title'].filter((name) => name in record).slice(0, 1)
  const isBrief = (field: Field): boolean =>
    !holdsRows(field) && ![field.type, field.items?.type].some((type) => type === 'object' || type === 'file')
  return [...shownFields(visit, record)]
    .flatMap(([name, field]) => (isBrief(field) && !names.includes(name) && !told.includes(name) ? name : []))
    .slice(0, 4)
}

/** The column that shows a record's name, for a model whose name is not a single field. */
export const nameColumn = '_name'

const maxColumns = 6
const prose = /(^|_)(description|body|content|text|notes?|comments?|message|summary|bio)$/i

function fitsCell(name: string, field: Field): boolean {
  const { type, items, maxLength = 0 } = field
  if (type === 'array') return items?.choices !== undefined
  if (fieldTypeOf(field).control === 'textarea') return false
  return type !== 'object' && type !== 'file' && !isJson(field) && maxLength <= 500 && !prose.test(name)
}

/** A record's name, then the first fields that fit a cell. `sample` stands for records without a model. */
export function defaultColumns(
  visit: Visit,
  model: ModelDescription | undefined,
  told: readonly (string | undefined)[],
  sample: object = {},
): string[] {
  const fields = model ? modelFields(visit, model) : shownFields(visit, sample)
  const nameField = model ? model.nameField : ['name', 'title'].find((name) => fields.has(name))
  const first = nameField !== undefined && fields.has(nameField) ? nameField : nameColumn
  const inName = first === nameColumn && model ? model.nameSources() : [first]
  const columns = [first]
  for (const [name, field] of fields) {
    if (columns.length === maxColumns) break
    if (!inName.includes(name) && !told.includes(name) && fitsCell(name, field)) columns.push(name)
  }
  return columns
}

/** The field path that a column is sorted by. That of an association is its records' name. */
export function sortPathOf(
  { openFields }: Visit,
  model: ModelDescription,
  column: string,
): string | undefined {
  const { via, end, name } = readFieldPath(model, column)
  const named =
    end === 'association' ? via.at(-1) : via.length === 0 ? associationThrough(model, name) : undefined
  const owner = column === nameColumn ? model : named?.target
  const sources = owner?.nameSources().filter((source) => owner.hasColumn(source))
  const prefix = named ? `${end === 'association' ? column : named.name}.` : ''
  const path = sources ? sources[0] && prefix + sources[0] : column
  return path && !via.some((each) => end !== 'count' && holdsMany(each)) && isOpen(openFields, model, path)
    ? path
    : undefined
}

export function columnLabel(visit: Visit, place: Place, column: string): string {
  return column === nameColumn ? resourceNames(visit, place).singular : fieldLabel(visit, place, column)
}

/** Whether a column holds amounts, which are right-aligned. Keys and choices are not amounts. */
export function isAmount(model: ModelDescription | undefined, column: string): boolean {
  if (!model) return false
  const { via, end, name } = readFieldPath(model, column)
  const owner = via.at(-1)?.target ?? model
  const field = fieldOf(owner, name)
  if (end === 'count' || !field) return end === 'count'
  const isKey = owner.key.includes(name) || associationThrough(owner, name) !== undefined
  return !isKey && fieldTypeOf(field).isNumeric
}
