import { isSecretName } from '../../../../views-runtime/fields/secrets.js'
import {
  isNumberFormat,
  mostCommon,
  type TimestampFormat,
  timestampFormatOf,
} from '../../../stores/kysely/values/timestamp-formats.js'
import type { CatalogColumn, CatalogTable } from '../../catalog/catalog.js'
import { quote } from '../../code/expressions.js'
import { plainName } from '../../code/names.js'

// What a table's first rows tell of the program that owns it. No value of theirs gets into a generated file.

/** What most tables of a database do, for one whose own rows do not tell. */
export interface Habits {
  readonly timestampFormat?: TimestampFormat
  /** The source of an expression that makes a key. */
  readonly newKey?: string
}

export function habitsOf(tables: readonly CatalogTable[]): Habits {
  return {
    timestampFormat: mostCommon(
      tables.flatMap((table) => table.columns.map((each) => ownFormatOf(table, each))),
    ),
    newKey: mostCommon(tables.map((table) => keySourceFor(madeKeyOf(table)?.samples ?? []))),
  }
}

const timestampName = /(?:_at|_time|timestamp|^expires|^created|^updated|^modified)$/

/** From 2001 to 2096, in seconds or milliseconds. */
function isUnixTime(value: unknown): boolean {
  return typeof value === 'number' && [value, value / 1000].some((seconds) => seconds > 1e9 && seconds < 4e9)
}

/** Undefined where the column's type decides, or where its rows hold no timestamps. */
function ownFormatOf({ hasLooseTypes }: CatalogTable, column: CatalogColumn): TimestampFormat | undefined {
  const { name, storage, samples } = column
  if (storage === 'timestamp') return hasLooseTypes ? timestampFormatOf(samples) : undefined
  const fits = (value: unknown): boolean =>
    storage === 'integer'
      ? isUnixTime(value)
      : storage === 'text' && hasLooseTypes && !!timestampFormatOf([value])
  return timestampName.test(plainName(name)) && samples.every(fits) ? timestampFormatOf(samples) : undefined
}

/** Gives each timestamp whose type leaves that open the format of its rows, or else of its table, or else of the database. */
export function withTimestampFormats(table: CatalogTable, habits: Habits): CatalogTable {
  const usual = mostCommon(table.columns.map((each) => ownFormatOf(table, each))) ?? habits.timestampFormat
  function formatOf(column: CatalogColumn): TimestampFormat | undefined {
    const { name, storage, samples, bits } = column
    if (storage === 'timestamp')
      return table.hasLooseTypes ? (ownFormatOf(table, column) ?? usual) : undefined
    if (samples.length > 0 || !plainName(name).endsWith('_at')) return ownFormatOf(table, column)
    const hasRoom = table.hasLooseTypes || bits === 64 || usual === 'seconds'
    return storage === (isNumberFormat(usual) ? 'integer' : 'text') && hasRoom ? usual : undefined
  }
  const columns = table.columns.map((column): CatalogColumn => {
    const timestampFormat = formatOf(column)
    return { ...column, timestampFormat, ...(timestampFormat && { storage: 'timestamp' }) }
  })
  return { ...table, columns }
}

const keyFormats: readonly (readonly [pattern: RegExp, source: string])[] = [
  [/^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[\da-f]{4}-[\da-f]{12}$/, "randomKey('uuid7')"],
  [/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/, "randomKey('uuid')"],
  [/^[\dA-F]{8}(?:-[\dA-F]{4}){3}-[\dA-F]{12}$/, "randomKey('uuid').toUpperCase()"],
  [/^[\da-f]{12}4[\da-f]{3}[89ab][\da-f]{15}$/, "randomKey('uuid').replaceAll('-', '')"],
  [/^c[\da-z]{24}$/, "randomKey('cuid')"],
  [/^(?![\da-f]+$)[a-z][\da-z]{23}$/, "randomKey('cuid2')"],
  [/^0[\dA-HJKMNP-TV-Z]{25}$/, "randomKey('ulid')"],
]

const alphabets = { hex: /^[\da-f]+$/, base36: /^[\da-z]+$/, base62: /^[\da-z]+$/i, base64url: /^[\w-]+$/ }

/** Words and serial numbers seldom change between letters, capitals and digits this often. */
function looksRandom(text: string): boolean {
  return /^[\w+/=-]{12,}$/.test(text) && (text.match(/\d+|[a-z]+|[A-Z]+/g)?.length ?? 0) > text.length / 4
}

/** The source of an expression that makes a key like most of these. A prefix that all have, such as `usr_`, stays. */
function keySourceFor(samples: readonly unknown[]): string | undefined {
  const keys = samples.map(String)
  const start = /^[a-z]{2,12}_(?=.{12})/.exec(keys[0] ?? '')?.[0] ?? ''
  const prefix = keys.every((key) => key.startsWith(start)) ? start : ''
  const rests = keys.map((key) => key.slice(prefix.length))
  const random = rests.filter(looksRandom)
  const length = mostCommon(random.map((key) => key.length))
  const [alphabet] = Object.entries(alphabets).find(([, test]) => random.every((key) => test.test(key))) ?? []
  const drawn = (key: string): string | undefined =>
    alphabet && key.length === length ? `randomKey('${alphabet}', ${length})` : undefined
  const source = mostCommon(
    rests.map((key) => keyFormats.find(([pattern]) => pattern.test(key))?.[1] ?? drawn(key) ?? ''),
  )
  return source ? (prefix ? `${quote(prefix)} + ${source}` : source) : undefined
}

/** The key of a table, where it is a string that neither the database nor a choice of a parent gives. */
function madeKeyOf({
  name: table,
  keys: [key],
  columns,
  foreignKeys,
  isView,
}: CatalogTable): CatalogColumn | undefined {
  const column = key?.length === 1 && !isView ? columns.find(({ name }) => name === key[0]) : undefined
  if (!column || column.defaulted || foreignKeys.some((each) => each.columns.includes(column.name)))
    return undefined
  const stem = /^(.*?)_?(?:uu|gu|u)?id$/.exec(plainName(column.name))?.[1]
  const isId = stem !== undefined && plainName(table).includes(stem.replace(/y$/, ''))
  return column.storage === 'uuid' || (column.storage === 'text' && isId) ? column : undefined
}

/** The key that a new row is given, and the source of its value. Undefined where people choose it, as they do a code. */
export function newKeyOf(table: CatalogTable, habits: Habits): { name: string; source: string } | undefined {
  const column = madeKeyOf(table)
  if (!column) return undefined
  const { name, samples, storage, maxLength = 36 } = column
  const plain = maxLength === 32 ? "randomKey('uuid').replaceAll('-', '')" : "randomKey('uuid')"
  const usual =
    storage === 'text' && maxLength > 32 && habits.newKey?.startsWith('randomKey') && habits.newKey
  const source = samples.length > 0 ? keySourceFor(samples) : maxLength >= 32 && (usual || plain)
  return source ? { name, source } : undefined
}

const secretValue = new RegExp(
  [
    // Digests of passwords: bcrypt, Argon2 and crypt, and then those of Django and Werkzeug.
    String.raw`^(?:\{\w+\})?\$(?:2[abxy]?|argon2\w*|scrypt|pbkdf2[\w-]*|[1567yPH])\$\S{20}`,
    String.raw`^(?:pbkdf2|scrypt|argon2|bcrypt)\w*[$:]\S{20}`,
    // A JSON Web Token, a private key, a link for an authenticator, a URL with a password, and what Rails has encrypted.
    String.raw`^eyJ[\w-]+\.eyJ[\w-]+\.|-----BEGIN [A-Z ]*PRIVATE KEY|^otpauth://|^\w+://[^\s/:@]*:[^\s/@]+@|^\{"p":".*"h":\{"iv"`,
    // The keys of well-known services.
    String.raw`^(?:[sr]k_(?:live|test)_|whsec_|gh[pousr]_|github_pat_|glpat-|xox[abprs]-|sk-|sb_secret_|SG\.|AKIA)[\w.-]{16}`,
  ].join('|'),
)

/** The seed of one-time passwords is in base 32. */
const seed = /^(?=.*[2-7])(?=.*[G-Z])(?:[A-Z2-7]{16}|[A-Z2-7]{26}|[A-Z2-7]{32,})=*$/

/** Whether a string is JSON in which a secret's name has a long value. */
function holdsSecretProperty(text: string): boolean {
  const properties = /^\s*[[{]/.test(text) ? text.matchAll(/"(\w{1,64})"\s*:\s*"[^"\s]{12}/g) : []
  return [...properties].some(([, name = '']) => isSecretName('', name, 'string'))
}

/** Whether a column holds secrets, whatever it is called. A key that people may see is not taken for one. */
export function holdsSecrets({ name, samples, choices }: CatalogColumn): boolean {
  const texts = choices
    ? []
    : samples.filter((value) => typeof value === 'string' && value !== '').map(String)
  if (texts.some((text) => secretValue.test(text) || holdsSecretProperty(text))) return true
  const isCalledKey = /(?:^|_)key$/.test(plainName(name)) && !/public|publishable|idempotency/i.test(name)
  const isSecret = (text: string): boolean =>
    seed.test(text) || (isCalledKey && text.length >= 20 && looksRandom(text))
  return texts.filter(isSecret).length > texts.length / 2
}

/** The column in which the owner marks a row as deleted. */
export function softDeleteOf({ columns, isView }: CatalogTable): string | undefined {
  const isMark = ({ name, storage, nullable, defaulted }: CatalogColumn): boolean =>
    /^(?:deleted|discarded|trashed)_(?:at|on)$/.test(plainName(name)) &&
    storage === 'timestamp' &&
    nullable &&
    !defaulted
  return isView ? undefined : columns.find(isMark)?.name
}
