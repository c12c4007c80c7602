import type { Place } from '../core/place.js'
import type { Visit } from '../core/scope.js'
import type { Field } from '../fields/field.js'
import type { FieldValue } from '../fields/types/field-type.js'
import { type Reading, worded } from '../fields/types/read-text.js'
import { fieldTypeOf } from '../fields/types/registry.js'
import type { DecimalMark } from '../fields/values/numbers.js'
import { fieldContext } from '../texts/field-context.js'

/** A field's single values as the cells of a file, and back. For a list, these are its entries. */
export interface FileText {
  write(value: FieldValue): string
  /** Takes a cell that is not blank. `mark` is the file's decimal mark; an export has a point. */
  read(text: string, mark?: DecimalMark): Reading
}

export function fileTextOf(visit: Visit, place: Place, name: string, field: Field): FileText {
  const context = fieldContext(visit, place, name, field.type === 'array' ? (field.items ?? field) : field)
  const type = fieldTypeOf(context.field)
  return {
    write: (value) => type.fileText(value, context),
    read: (text, mark = '.') => worded(type.readFileText(text, { ...context, mark }), context.locale),
  }
}
