import type { Control } from '../../core/form-type.js'
import { type Field, isDecimal } from '../../fields/field.js'
import { isPassword } from '../../fields/is-password.js'
import { namesDay } from '../../fields/values/time-zones.js'
import { underscore } from '../../words/inflector.js'

const textNames: readonly (readonly [RegExp, Control])[] = [
  [/(^|_)e_?mail(_address)?$/, 'email'],
  [/(^|_)(url|website|homepage)$/, 'url'],
  [/(^|_)(phone|telephone|tel|mobile|fax)(_number)?$/, 'tel'],
  [/(^|_)(description|body|content|text|notes?|comments?|message|summary|bio)$/, 'textarea'],
]

/** The longest text that a one-line control is chosen for. */
const lineLength = 255

/** The control that a schema and a name suggest. For a list without choices, it is that of each entry. */
export function controlFor(name: string, field: Field): Control {
  if (isPassword(name, field)) return 'password'
  if (field.choices) return 'select'
  // A number control may round what it is given.
  if (isDecimal(field)) return 'text'
  const words = underscore(name)
  switch (field.type) {
    case 'array':
      if (!field.items) return 'text'
      return field.items.choices || field.items.type === 'boolean'
        ? 'checkboxes'
        : controlFor('', field.items)
    case 'boolean':
      // A checkbox could not leave a null as it is.
      return field.nullable ? 'select' : 'checkbox'
    case 'integer':
    case 'number':
    case 'bigint':
      return 'number'
    case 'date':
    case 'time':
    case 'file':
      return field.type
    case 'datetime':
      return namesDay(name) ? 'date' : 'datetime-local'
    case 'unknown':
      if (words.endsWith('_at')) return 'datetime-local'
      return namesDay(name) ? 'date' : textControl(words, field)
    default:
      return textControl(words, field)
  }
}

function textControl(words: string, { format, maxLength = 0 }: Field): Control {
  if (format === 'email') return 'email'
  if (format === 'uri' || format === 'url') return 'url'
  return (
    textNames.find(([pattern]) => pattern.test(words))?.[1] ?? (maxLength > lineLength ? 'textarea' : 'text')
  )
}

/** Corrects the suggested control by the record's value, which tells the type where the schema does not. */
export function controlForValue(suggested: Control, field: Field, value: unknown): Control {
  if (suggested === 'password' || suggested === 'select' || suggested === 'checkboxes') return suggested
  // A one-line control would drop the line breaks.
  if (typeof value === 'string') return value.includes('\n') ? 'textarea' : suggested
  if (Array.isArray(value)) {
    const sample = value.find((entry) => typeof entry === 'string' && entry.includes('\n')) ?? value[0]
    return typeof sample === 'boolean' ? suggested : controlForValue(suggested, field.items ?? field, sample)
  }
  if (field.type !== 'unknown') return suggested
  if (typeof value === 'boolean') return 'checkbox'
  if (typeof value === 'number' || typeof value === 'bigint') return 'number'
  if (value instanceof Date) return suggested === 'date' ? 'date' : 'datetime-local'
  return value instanceof Blob ? 'file' : suggested
}
