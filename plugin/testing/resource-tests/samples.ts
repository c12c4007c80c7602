import type { Field } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { fieldTypeOf } from '../../../views-runtime/fields/types/registry.js'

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

  /** Undefined for a field whose type is not known. */
  of(name: string, field: Field, depth = 0): unknown {
    const n = this.next()
    const { type, items, fields, accept, minLength = 0, maxLength = 255 } = field
    if (type === 'string' && isPassword(name, field))
      return `Sample-password-${n}`.padStart(minLength, 's').slice(-maxLength)
    switch (type) {
      case 'file':
        return sampleFile(accept)
      case 'array':
        return (
          items &&
          Array.from({ length: Math.max(minLength, depth > 0 || maxLength === 0 ? 0 : 1) }, () =>
            this.of(name, items, depth + 1),
          )
        )
      case 'object':
        return Object.fromEntries(
          [...(fields ?? [])].flatMap(([key, inner]) =>
            key === 'id' || (depth > 1 && inner.optional) ? [] : [[key, this.of(key, inner, depth + 1)]],
          ),
        )
      default:
        return fieldTypeOf(field).sample(n, field)
    }
  }
}
