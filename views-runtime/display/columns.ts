import type { Place } from '../core/place.js'
import type { Visit } from '../core/visit.js'
import { type Field, isDecimal, isJson } from '../fields/field.js'
import { readFieldPath } from '../records/field-path.js'
import { associationThrough, holdsMany, type ModelDescription } from '../records/model.js'
import { isOpen } from '../records/open-fields.js'
import { fieldLabel } from '../texts/labels.js'
import { resourceNames } from '../texts/resource-names.js'
import { modelFields, shownFields } from './shown-fields.js'

/** The column of what a record is called, where no one field says that. */
export const nameColumn = '_name'

const mostColumns = 6
const prose = /(^|_)(description|body|content|text|notes?|comments?|message|summary|bio)$/i

function fitsCell(name: string, field: Field): boolean {
  const { type, items, maxLength = 0 } = field
  if (type === 'array') return items?.choices !== undefined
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
    if (columns.length === mostColumns) break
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

/** Whether a column holds numbers that are compared by eye, and so stand flush at the end. */
export function isAmount(model: ModelDescription | undefined, column: string): boolean {
  if (!model) return false
  const { via, end, name } = readFieldPath(model, column)
  const owner = via.at(-1)?.target ?? model
  const field = owner.schema.fields?.get(name)
  if (end === 'count' || !field) return end === 'count'
  const isKey = owner.key.includes(name) || associationThrough(owner, name) !== undefined
  return (
    !isKey && !field.choices && (isDecimal(field) || ['integer', 'number', 'bigint'].includes(field.type))
  )
}
