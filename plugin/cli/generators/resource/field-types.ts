import { list } from '../../code/expressions.js'
import { quote } from '../../code/quote.js'

export interface ArgumentType {
  /** In the migration. */
  readonly column: string
  /** Where the type of that name would round numbers on SQLite. */
  readonly sqliteColumn?: string
  /** In TypeScript. */
  readonly stored: string
  readonly schema: string
  /** What the schema adds for a field that must be filled in. */
  readonly filled?: string
  /** Its column describes a file on a disk. It may always be left empty. */
  readonly isAttachment?: boolean
  /** Two values for a test, as literals. */
  readonly samples: readonly [string, string]
}

function texts(first: string, second: string): ArgumentType['samples'] {
  return [quote(first), quote(second)]
}

const words = { column: 'text', stored: 'string', samples: texts('First', 'Second') }

const attachment = {
  column: 'jsonb',
  sqliteColumn: 'text',
  isAttachment: true,
  samples: ['undefined', 'undefined'],
} as const

/** The types that need no more than their name. */
export const plainTypes = {
  string: { ...words, schema: 'z.string().trim().max(255)', filled: '.min(1)' },
  text: { ...words, schema: 'z.string().max(100_000)', filled: '.min(1)' },
  email: { ...words, schema: 'z.email()', samples: texts('first@example.com', 'second@example.com') },
  url: {
    ...words,
    schema: 'z.httpUrl()',
    samples: texts('https://example.com/first', 'https://example.com/second'),
  },
  integer: { column: 'integer', stored: 'number', schema: 'z.int()', samples: ['1', '2'] },
  float: { column: 'double precision', stored: 'number', schema: 'z.number()', samples: ['1.5', '2.5'] },
  decimal: {
    column: 'numeric',
    sqliteColumn: 'text',
    stored: 'string',
    schema: `z.string().meta({ format: 'decimal' })`,
    samples: texts('1.25', '2.75'),
  },
  boolean: {
    column: 'boolean',
    stored: 'boolean',
    schema: 'z.boolean()',
    filled: '.default(false)',
    samples: ['true', 'false'],
  },
  date: {
    column: 'date',
    stored: 'string',
    schema: 'z.iso.date()',
    samples: texts('2025-03-09', '2025-03-10'),
  },
  datetime: {
    column: 'timestamptz',
    stored: 'string',
    schema: 'z.date()',
    samples: texts('2025-03-09T14:30:00Z', '2025-03-10T09:00:00Z'),
  },
  json: {
    column: 'jsonb',
    sqliteColumn: 'text',
    stored: 'unknown',
    schema: 'z.json()',
    samples: ['{ size: 1 }', '{ size: 2 }'],
  },
  file: { ...attachment, stored: 'Attachment', schema: 'z.file()' },
  files: { ...attachment, stored: 'Attachment[]', schema: 'z.array(z.file()).max(20)' },
} as const satisfies Record<string, ArgumentType>

export const typeNames: readonly string[] = [...Object.keys(plainTypes), 'enum', 'references']

/** The column has no check, which SQLite could not change when a value is added. */
export function enumType(values: readonly string[]): ArgumentType {
  const [first = '', second = first] = values
  return { ...words, schema: list('z.enum([', values.map(quote), '])'), samples: texts(first, second) }
}

/** What a foreign key can be, after the key that it refers to. */
export const keyTypes = {
  integer: plainTypes.integer,
  bigint: { ...plainTypes.integer, column: 'bigint', stored: 'number | bigint', schema: 'z.bigint()' },
  uuid: { ...words, column: 'uuid', schema: 'z.guid()' },
  text: { ...words, schema: 'z.string()', filled: '.min(1)' },
} as const satisfies Record<string, ArgumentType>
