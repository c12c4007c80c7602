import { type Field, isDecimal, isJson } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'

const png = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=='

/** An upload's first bytes must fit its type. These are the starts of the common types that have a signature. */
const signatures: readonly [type: RegExp, start: string][] = [
  [/^image\/jpeg$/, '\xff\xd8\xff\xe0'],
  [/^image\/gif$/, 'GIF89a'],
  [/^image\/webp$/, 'RIFF\0\0\0\0WEBPVP8 '],
  [/^image\/avif$/, '\0\0\0\x18ftypavif'],
  [/^image\/heic$/, '\0\0\0\x18ftypheic'],
  [/^application\/pdf$/, '%PDF-1.4\n'],
  [/^application\/(?:zip$|vnd\.)/, `PK\x03\x04${'\0'.repeat(26)}`],
]

function sampleFile(accept: readonly string[] = []): File {
  const type = accept.includes('image/png')
    ? 'image/png'
    : (accept.find((each) => !each.includes('*')) ?? 'image/png')
  const [, start] = signatures.find(([types]) => types.test(type)) ?? []
  if (start !== undefined) return new File([Buffer.from(start, 'latin1')], 'sample', { type })
  return new File([Buffer.from(png, 'base64')], 'sample.png', { type })
}

/** Valid values for fields. Each differs from those before it where the field leaves room, and a seed gives the same ones. */
export class Samples {
  #count: number

  constructor(seed: number) {
    this.#count = Math.abs(Math.trunc(seed) * 7919) % 5000
  }

  next(): number {
    return ++this.#count
  }

  #text(name: string, field: Field, n: number): string {
    const { format, minLength = 0, maxLength = 255 } = field
    if (isDecimal(field)) return String((n % 9) + 1)
    if (format === 'email') return `sample${n}@example.com`
    if (format === 'uri' || format === 'url') return `https://example.com/${n}`
    if (format === 'uuid' || format === 'guid')
      return `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`
    const text = isPassword(name, field) ? `Sample-password-${n}` : `sample${n.toString(36)}`
    return text.padStart(minLength, 's').slice(-maxLength)
  }

  /** Undefined for a field whose type is not known. */
  of(name: string, field: Field, depth = 0): unknown {
    const n = this.next()
    const { type, choices, min, max, step = 1, items, fields, accept } = field
    const day = new Date(Date.UTC(2090, 0, 1 + (n % 3000), 12)).toISOString()
    if (choices) return choices[n % choices.length]
    switch (type) {
      case 'string':
        return this.#text(name, field, n)
      case 'integer':
      case 'number':
      case 'bigint': {
        const low = Math.ceil(Math.min(Math.max(min ?? 1, 1), max ?? Number.POSITIVE_INFINITY) / step)
        const value =
          (low + (n % (Math.min(Math.floor((max ?? 30_000) / step), low + 30_000) - low + 1 || 1))) * step
        return type === 'bigint' ? BigInt(value) : value
      }
      case 'boolean':
        return true
      case 'date':
        return day.slice(0, 10)
      case 'time':
        return `12:${String(n % 60).padStart(2, '0')}`
      case 'datetime':
        return day.slice(0, 16)
      case 'file':
        return sampleFile(accept)
      case 'array':
        return (
          items &&
          Array.from(
            { length: Math.max(field.minLength ?? 0, depth > 0 || field.maxLength === 0 ? 0 : 1) },
            () => this.of(name, items, depth + 1),
          )
        )
      case 'object':
        return Object.fromEntries(
          [...(fields ?? [])].flatMap(([key, inner]) =>
            key === 'id' || (depth > 1 && inner.optional) ? [] : [[key, this.of(key, inner, depth + 1)]],
          ),
        )
      default:
        return isJson(field) ? (field.structure?.type === 'array' ? [] : {}) : undefined
    }
  }
}
