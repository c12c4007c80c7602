import { isPassword } from '../../../../views-runtime/fields/secrets.js'
import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import { timestampNames } from '../../../models/table-facts.js'
import { list, quote } from '../../code/expressions.js'
import { recordMembers } from '../../code/names.js'
import { UsageError } from '../../terminal/errors.js'

export interface ArgumentType {
  /** The source of the column's SQL type, for the migration. */
  readonly column: string
  /** The column's TypeScript type. */
  readonly stored: string
  readonly schema: string
  /** What the schema adds for a field that must be filled in. */
  readonly filled?: string
  /** Its column describes a file on a disk. It may always be left empty. */
  readonly isAttachment?: boolean
  /** The values of an enum. */
  readonly choices?: readonly string[]
  /** Two values for a test, as literals. */
  readonly samples: readonly [string, string]
}

function texts(first: string, second: string): ArgumentType['samples'] {
  return [quote(first), quote(second)]
}

const words = { column: 'types.string', stored: 'string', samples: texts('First', 'Second') }

const attachment = {
  column: 'types.json',
  isAttachment: true,
  samples: ['undefined', 'undefined'],
} as const

/** The types that need no more than their name. */
export const plainTypes = {
  string: { ...words, schema: 'z.string().trim().max(255)', filled: '.min(1)' },
  text: { ...words, column: 'types.text', schema: 'z.string().max(100_000)', filled: '.min(1)' },
  email: {
    ...words,
    schema: 'z.email({ pattern: z.regexes.html5Email })',
    samples: texts('first@example.com', 'second@example.com'),
  },
  url: {
    ...words,
    column: 'types.text',
    schema: 'z.httpUrl()',
    samples: texts('https://example.com/first', 'https://example.com/second'),
  },
  integer: { column: quote('integer'), stored: 'number', schema: 'z.int()', samples: ['1', '2'] },
  float: {
    column: quote('double precision'),
    stored: 'number',
    schema: 'z.number()',
    samples: ['1.5', '2.5'],
  },
  decimal: {
    column: 'types.decimal',
    stored: 'string',
    schema: `z.string().meta({ format: 'decimal' })`,
    samples: texts('1.25', '2.75'),
  },
  boolean: {
    column: quote('boolean'),
    stored: 'boolean',
    schema: 'z.boolean()',
    filled: '.default(false)',
    samples: ['true', 'false'],
  },
  date: {
    column: quote('date'),
    stored: 'string',
    schema: 'z.iso.date()',
    samples: texts('2025-03-09', '2025-03-10'),
  },
  datetime: {
    column: 'types.datetime',
    stored: 'string',
    schema: 'z.date()',
    samples: texts('2025-03-09T14:30:00Z', '2025-03-10T09:00:00Z'),
  },
  json: {
    column: 'types.json',
    stored: 'unknown',
    schema: 'z.json()',
    samples: ['{ size: 1 }', '{ size: 2 }'],
  },
  file: { ...attachment, stored: 'Attachment', schema: 'z.file()' },
  files: { ...attachment, stored: 'Attachment[]', schema: 'z.array(z.file()).max(20)' },
} as const satisfies Record<string, ArgumentType>

export const typeNames: readonly string[] = [...Object.keys(plainTypes), 'enum', 'references']

/** The column has no check, which SQLite could not change when a value is added. */
function enumType(values: readonly string[]): ArgumentType {
  const [first = '', second = first] = values
  return {
    ...words,
    schema: list('z.enum([', values.map(quote), '])'),
    choices: values,
    samples: texts(first, second),
  }
}

/** The types of a foreign key, by the type of the key that it refers to. */
export const keyTypes = {
  integer: plainTypes.integer,
  bigint: { ...plainTypes.integer, column: quote('bigint'), stored: 'number | bigint', schema: 'z.bigint()' },
  uuid: { ...words, column: quote('uuid'), schema: 'z.guid()' },
  text: { ...words, schema: 'z.string()', filled: '.min(1)' },
} as const satisfies Record<string, ArgumentType>

/** A field as the command line gives it. */
export interface AskedField extends ArgumentType {
  /** The column's name: `author_id` for `author:references`. */
  readonly name: string
  readonly type: string
  readonly isOptional: boolean
  readonly isUnique: boolean
  /** The tenant's column, for a value that is unique only among the rows of one tenant. */
  readonly uniqueWithin?: string
  /** For `references`: the association's name, and the resource that it leads to, in any spelling. */
  readonly association?: { readonly name: string; readonly target: string }
}

/** The model that a foreign key refers to. */
export interface Parent {
  readonly resource: string
  /** The name of its export, and its file. */
  readonly model: string
  readonly path: string
  readonly table: string
  readonly key: string
}

/** A field whose parent, if it refers to one, has been found. */
export interface FieldArgument extends AskedField {
  readonly association?: AskedField['association'] & { readonly parent: Parent }
}

const modifiers = ['optional', 'unique']

const managedNames = ['id', ...timestampNames, ...recordMembers]

function namesOf({ name, association }: AskedField): string[] {
  return association ? [association.name, name] : [name]
}

/** Secrets are not searchable, because a filter would let a visitor guess one letter by letter. */
export function isSearchable({ name, type }: AskedField): boolean {
  return (
    type === 'references' ||
    (!['text', 'json', 'file', 'files'].includes(type) && !/password|secret|token/i.test(name))
  )
}

/** Reads `title`, `isbn:string:optional:unique`, `status:enum:open,closed` and `editor:references:users`. */
export function readFields(words: readonly string[]): AskedField[] {
  const fields = words.map(readField)
  const names = fields.flatMap(namesOf)
  const twice = names.find(
    (name, index) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < index,
  )
  if (twice) throw new UsageError(`The field ${twice} is named twice.`)
  return fields
}

function readField(word: string): AskedField {
  function refuse(reason: string): never {
    throw new UsageError(`The field "${word}" is wrong: ${reason}`)
  }

  const [name = '', type = 'string', ...given] = word.split(':')
  if (!/^[a-z]\w*$/.test(name))
    refuse('its name begins with a small letter, and has letters, digits and underscores.')
  if (!typeNames.includes(type))
    refuse(`the types are ${typeNames.join(', ')}.${didYouMean(type, typeNames)}`)

  const others = given.filter((each) => !modifiers.includes(each))
  const detail = type === 'enum' || type === 'references' ? others.shift() : undefined
  if (others[0] !== undefined)
    refuse(`after the type come only optional and unique.${didYouMean(others[0], modifiers)}`)
  const field = {
    name,
    type,
    isOptional: given.includes('optional') || type.startsWith('file'),
    isUnique: given.includes('unique'),
  }
  const typed = withType(field, detail, refuse)

  const managed = namesOf(typed).find((each) => managedNames.includes(each))
  if (managed) refuse(`every record has ${managed} already. Leave it out, or give it another name.`)
  if (['string', 'text', 'email', 'url'].includes(type) && isPassword(name))
    refuse(
      'it would be stored as it is typed. Add it by hand with a digest, as "Passwords and uploads" in docs/models.md shows.',
    )
  return typed
}

function withType(
  field: Omit<AskedField, keyof ArgumentType>,
  detail: string | undefined,
  refuse: (reason: string) => never,
): AskedField {
  if (field.type === 'references') {
    const name = field.name.replace(/_id$/, '')
    return {
      ...field,
      ...keyTypes.integer,
      name: `${name}_id`,
      association: { name, target: detail ?? name },
    }
  }
  if (field.type !== 'enum') return { ...field, ...plainTypes[field.type as keyof typeof plainTypes] }
  const values = (detail ?? '').split(',').map((value) => value.trim())
  if (values.includes('') || new Set(values).size < values.length)
    refuse(`an enum lists each of its values once: ${field.name}:enum:open,closed.`)
  return { ...field, ...enumType(values) }
}
