import { isDateString } from '../../../../views-runtime/fields/values/dates.js'
import type { CatalogColumn } from '../../catalog/catalog.js'
import { list, quote } from '../../code/expressions.js'
import type { TablePlan } from './plan-table.js'

interface ValueSource {
  readonly type: string
  readonly schema: string
  /** A constant default as a literal. Undefined where only the database can read it. */
  literal?(constant: string): string | undefined
}

function matching(pattern: RegExp, write: (constant: string) => string): ValueSource['literal'] {
  return (constant) => (pattern.test(constant) ? write(constant) : undefined)
}

const numeral = /^[+-]?\d+(?:\.\d+)?$/

const json: ValueSource = { type: 'unknown', schema: 'z.json()' }

const boolean: ValueSource = {
  type: 'boolean',
  schema: 'z.boolean()',
  literal: matching(/^(?:[01tf]|true|false)$/i, (constant) => String(/^[1t]/i.test(constant))),
}

function integerSource({ choices, bits }: CatalogColumn): ValueSource {
  if (choices?.toSorted().join() === '0,1') return boolean
  return bits === 64
    ? { type: 'bigint', schema: 'z.bigint()', literal: matching(/^-?\d+$/, (digits) => `${BigInt(digits)}n`) }
    : {
        type: 'number',
        schema: 'z.int()',
        literal: matching(/^-?\d{1,15}$/, (digits) => `${Number(digits)}`),
      }
}

function textSource({ choices, maxLength, storage }: CatalogColumn, isRequired: boolean): ValueSource {
  if (choices) {
    const literal = (constant: string) => (choices.includes(constant) ? quote(constant) : undefined)
    return { type: 'string', schema: list('z.enum([', choices.map(quote), '])'), literal }
  }
  const bounds = (isRequired ? '.min(1)' : '') + (maxLength === undefined ? '' : `.max(${maxLength})`)
  return { type: 'string', schema: `z.string()${bounds}`, literal: storage === 'text' ? quote : undefined }
}

function valueSource(column: CatalogColumn, isRequired = false): ValueSource {
  switch (column.storage) {
    case 'integer':
      return integerSource(column)
    case 'number':
      return /^(?:dec|num)/.test(column.sqlType)
        ? {
            type: 'string',
            schema: `z.string().meta({ format: 'decimal' })`,
            literal: matching(numeral, quote),
          }
        : {
            type: 'number',
            schema: 'z.number()',
            literal: matching(numeral, (digits) => `${Number(digits)}`),
          }
    case 'boolean':
      return boolean
    case 'uuid':
      return { type: 'string', schema: 'z.guid()' }
    case 'date':
      return {
        type: 'string',
        schema: 'z.iso.date()',
        literal: (day) => (isDateString(day) ? quote(day) : undefined),
      }
    case 'time':
      return { type: 'string', schema: 'z.iso.time()' }
    case 'timestamp':
      return { type: 'Date', schema: 'z.date()' }
    case 'json':
      return json
    case 'binary':
      return { type: 'Buffer', schema: 'z.file()' }
    case 'array': {
      if (column.isNested) return json
      const { type, schema } = valueSource({ ...column, ...column.element })
      return { type: `${type}[]`, schema: `z.array(${schema})`, literal: matching(/^\{\}$/, () => '[]') }
    }
    default:
      return textSource(column, isRequired)
  }
}

/** The column's type in Kysely's `Tables`. */
export function typeSource(column: CatalogColumn): string {
  const value = valueSource(column).type
  // Without a field that asks for a bigint, a store gives small integers as numbers.
  const exact = value === 'bigint' ? 'number | bigint' : value
  const type = column.nullable && value !== 'unknown' ? `${exact} | null` : exact
  if (column.generated) return `GeneratedAlways<${type}>`
  return column.defaulted ? `Generated<${type}>` : type
}

/** Whether only its rows say that a string may be empty. */
export function mayBeBlank({ holdsBlanks, defaulted, choices, storage }: CatalogColumn): boolean {
  return holdsBlanks === true && !defaulted && !choices && storage === 'text'
}

/** The column's field in a Zod schema. A computed default, such as `now()`, makes it optional. */
export function schemaSource(column: CatalogColumn, { key, isReadOnly }: TablePlan): string {
  const { name, nullable, generated, constant } = column
  // SQLite auto-increments an integer key even when it is a foreign key, but the form must ask for that.
  const defaulted = column.defaulted && !(key.includes(name) && column.storage === 'integer' && !constant)
  const { schema, literal } = valueSource(column, !nullable && !defaulted && !isReadOnly)
  if (isReadOnly) return nullable ? `${schema}.nullable()` : schema
  if (generated) return `${schema}.nullish()`
  if (mayBeBlank(column) && !key.includes(name)) return `${valueSource(column).schema}.default('')`
  if (!defaulted) return nullable ? `${schema}.nullish()` : schema
  const value = constant === undefined ? undefined : literal?.(constant)
  return value === undefined
    ? `${schema}.optional()`
    : `${schema}${nullable ? '.nullable()' : ''}.default(${value})`
}

/** The field for a list of a column's values. */
export function idsSource(column: CatalogColumn): string {
  return `z.array(${valueSource(column).schema}).default([])`
}
