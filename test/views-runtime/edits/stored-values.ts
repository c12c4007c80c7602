import fc from 'fast-check'
import { z } from 'zod'

const literal = (text: string) => `'${text.replaceAll("'", "''")}'`
const awkward = fc.constantFrom(
  ' ',
  '\n',
  '\r',
  '\r\n',
  '\t',
  '"',
  "'",
  '&amp;',
  '</textarea>',
  '0',
  'é',
  '🏠',
  '\u00a0',
  '\u2028',
)
const text = fc.string({ unit: fc.oneof(awkward, fc.string({ minLength: 1, maxLength: 1 })), maxLength: 5 })
const anyText = text.map(literal)
const anyJson = fc
  .jsonValue({ maxDepth: 2, stringUnit: 'grapheme-ascii' })
  .map((value) => JSON.stringify(value))
  .filter((json) => !json.includes('\\u0000'))
  .map(literal)
const of = (...values: string[]) => fc.constantFrom(...values)
const texts = (...values: string[]) => of(...values.map(literal))
const host = z.object({ host: z.string().min(1), port: z.int().default(80) })

/** For each column: its schema, its types in SQLite and PostgreSQL, and SQL literals for what it may hold. */
const columns = {
  title: [z.string().min(3).max(4), 'text', 'text', anyText],
  trimmed: [
    z.string().trim().toLowerCase().optional(),
    'text',
    'varchar(64)',
    fc.oneof(anyText, texts(' Up ')),
  ],
  notes: [z.string().nullable(), 'text', 'text', anyText],
  code: [z.string().regex(/^[A-Z]+$/), 'char(64)', 'char(64)', anyText],
  email: [z.email(), 'text', 'text', fc.oneof(anyText, texts('a@b.example', ' a@b.example', 'a@bü.example'))],
  website: [
    z.url().nullable(),
    'text',
    'text',
    fc.oneof(anyText, texts('https://a.example', 'HTTP://A.example/ b')),
  ],
  kind: [z.enum(['a', 'b']).default('a'), 'text', 'text', fc.oneof(anyText, texts('a', 'b', 'old'))],
  qty: [z.int().min(1).max(9).default(5), 'integer', 'integer', of('0', '5', '-3', '100')],
  big: [z.bigint(), 'integer', 'bigint', of('9007199254740993', '-9223372036854775807', '1')],
  wide: [z.int().optional(), 'integer', 'bigint', of('9007199254740993', '7')],
  ratio: [
    z.number().multipleOf(0.5),
    'real',
    'float8',
    of('0.1', '1e-7', '1e300', '0.30000000000000004', '2.5'),
  ],
  amount: [z.number(), 'numeric', 'numeric(24,6)', of('987654321987654.654321', '1.50', '1234.000')],
  price: [
    z.string().meta({ format: 'decimal' }),
    'text',
    'numeric',
    texts('1.10', '0.000000000000000000001'),
  ],
  flag: [z.boolean().optional(), 'boolean', 'boolean', of('true', 'false', "'t'", "'no'")],
  maybe: [z.boolean().nullable(), 'boolean', 'boolean', of('true', 'false')],
  day: [z.iso.date(), 'date', 'date', texts('2025-03-09', 'infinity', '0001-01-01 BC', '12345-01-01')],
  hour: [z.iso.time(), 'time', 'time', texts('09:30', '09:30:00', '23:59:59.999999', '24:00:00')],
  seen_at: [
    z.date().nullable(),
    'datetime',
    'timestamptz',
    texts('2025-03-09 20:00:00', '2025-03-09T20:00:05.5+02:00', '2025-03-09 20:00:00.123456', '-infinity'),
  ],
  built_on: [
    z.date(),
    'datetime',
    'timestamp',
    texts('2025-03-09', '2025-03-09 20:00:00.000001', 'infinity'),
  ],
  token: [z.uuid(), 'text', 'uuid', texts('00000000-0000-0000-0000-000000000001')],
  tags: [
    z.array(z.string().min(2)).nullable(),
    'json',
    'jsonb',
    fc.oneof(
      anyJson,
      fc.array(text).map((list) => literal(JSON.stringify(list))),
    ),
  ],
  sizes: [
    z.array(z.number().nullable()),
    'json',
    'json',
    fc.oneof(anyJson, texts('[1,null,3]', '[ 1.0, 2e3 ]', '[]')),
  ],
  picks: [
    z.array(z.enum(['x', 'y'])).min(1),
    'json',
    'jsonb',
    fc.oneof(anyJson, texts('["y","x","x"]', '["z"]')),
  ],
  data: [z.json(), 'json', 'json', fc.oneof(anyJson, texts('{"n": 1234567890123456789}', '[1,2]'))],
  labels: [z.record(z.string(), z.string()), 'json', 'jsonb', anyJson],
  origin: [
    host.nullable(),
    'json',
    'json',
    fc.oneof(anyJson, texts('{"host":"","extra":1}', '{"port":"x"}', '{"host":{"a":[]}}')),
  ],
  mirrors: [
    z.array(host.extend({ password: z.string() })).min(1),
    'json',
    'json',
    fc.oneof(
      anyJson,
      texts('[{"host":"h","password":"pw","extra":1}]', '[null,{},{},3]', '[{"id":1},{"id":1}]'),
    ),
  ],
} as const

/** What only one of the databases can hold. SQLite takes any value in any column. */
const oddInSqlite = fc.oneof(
  anyText,
  of('0', '1704164645', '1.5', '9e999', "x'00ff'", "'{'", "'a' || char(0) || 'b'"),
)
const postgresOnly = {
  words: [z.array(z.string()), '', 'text[]', texts('{}', '{a,NULL,""}', '{{a},{b}}', '[0:1]={a,b}')],
  counts: [z.array(z.bigint()), '', 'int8[]', texts('{9007199254740993}', '{NULL}')],
  span: [z.string(), '', 'interval', texts('1 mon 2 days 00:00:03.5')],
  odd: [z.number(), '', 'float8', texts('NaN', 'Infinity', '-0')],
}

/** A table with a column of every type, and rows for it that forms could never have written. */
export function storedValues(kind: 'sqlite' | 'postgres') {
  const all = Object.entries(kind === 'sqlite' ? columns : { ...columns, ...postgresOnly })
  const values = (own) =>
    fc.oneof({ arbitrary: own, weight: 4 }, of('null'), ...(kind === 'sqlite' ? [oddInSqlite] : []))
  return {
    names: all.map(([name]) => name),
    columns: all.map(([name, spec]) => `${name} ${spec[kind === 'sqlite' ? 1 : 2]}`).join(', '),
    shape: Object.fromEntries(all.map(([name, [schema]]) => [name, schema])),
    row: fc.record(Object.fromEntries(all.map(([name, spec]) => [name, values(spec[3])]))),
  }
}
