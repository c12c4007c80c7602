import { didYouMean } from '../../../views-runtime/did-you-mean.js'
import { isPassword } from '../../../views-runtime/schema/is-password.js'
import { timestampNames } from '../../models/table-facts.js'
import { UsageError } from '../errors.js'

interface FieldType {
  /** In the migration. SQLite and PostgreSQL both know it. */
  readonly column: string
  /** In TypeScript. */
  readonly stored: string
  readonly schema: string
  /** What the schema adds for a field that must be filled in. */
  readonly filled?: string
  /** Two values, as a form sends them. */
  readonly samples: readonly [string, string]
}

export interface Field extends FieldType {
  readonly name: string
  readonly type: string
  readonly isOptional: boolean
  readonly isUnique: boolean
}

const words = { column: 'text', stored: 'string', samples: ['First', 'Second'] } as const

export const fieldTypes: ReadonlyMap<string, FieldType> = new Map<string, FieldType>([
  ['string', { ...words, schema: 'z.string().trim().max(255)', filled: '.min(1)' }],
  ['text', { ...words, schema: 'z.string().max(100_000)', filled: '.min(1)' }],
  ['email', { ...words, schema: 'z.email()', samples: ['first@example.com', 'second@example.com'] }],
  [
    'url',
    { ...words, schema: 'z.httpUrl()', samples: ['https://example.com/first', 'https://example.com/second'] },
  ],
  ['integer', { column: 'integer', stored: 'number', schema: 'z.int()', samples: ['1', '2'] }],
  ['float', { column: 'double precision', stored: 'number', schema: 'z.number()', samples: ['1.5', '2.5'] }],
  [
    'boolean',
    {
      column: 'boolean',
      stored: 'boolean',
      schema: 'z.boolean()',
      filled: '.default(false)',
      samples: ['1', '0'],
    },
  ],
  [
    'date',
    { column: 'date', stored: 'string', schema: 'z.iso.date()', samples: ['2025-03-09', '2025-03-10'] },
  ],
  [
    'datetime',
    {
      column: 'timestamptz',
      stored: 'string',
      schema: 'z.date()',
      samples: ['2025-03-09T14:30', '2025-03-10T09:00'],
    },
  ],
])

const modifiers = ['optional', 'unique']

const managedNames = [
  'id',
  ...timestampNames,
  'errors',
  'persisted',
  ...Object.getOwnPropertyNames(Object.prototype),
]

/** Reads `title`, `pages:integer` and `isbn:string:optional:unique`. */
export function readFields(words: readonly string[]): Field[] {
  const fields = words.map(readField)
  const twice = fields.find(
    ({ name }, index) => fields.findIndex((other) => other.name.toLowerCase() === name.toLowerCase()) < index,
  )
  if (twice) throw new UsageError(`The field ${twice.name} is named twice.`)
  return fields
}

function readField(word: string): Field {
  function refuse(reason: string): never {
    throw new UsageError(`The field "${word}" is wrong: ${reason}`)
  }

  const [name = '', type = 'string', ...given] = word.split(':')
  const known = fieldTypes.get(type)
  const stray = given.find((modifier) => !modifiers.includes(modifier))
  if (!/^[a-z]\w*$/.test(name))
    refuse('its name begins with a small letter, and has letters, digits and underscores.')
  if (managedNames.includes(name))
    refuse(`every record has ${name} already. Leave it out, or give it another name.`)
  if (!known)
    refuse(`the types are ${[...fieldTypes.keys()].join(', ')}.${didYouMean(type, fieldTypes.keys())}`)
  if (known.column === 'text' && isPassword(name))
    refuse(
      'it would be stored as it is typed. Add it by hand with a digest, as "Passwords and uploads" in docs/models.md shows.',
    )
  if (stray !== undefined)
    refuse(`after the type come only optional and unique.${didYouMean(stray, modifiers)}`)
  return { ...known, name, type, isOptional: given.includes('optional'), isUnique: given.includes('unique') }
}
