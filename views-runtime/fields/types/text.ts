import { memoize } from '../../bounded-cache.js'
import { underscore } from '../../words/inflector.js'
import { type Field, isJson } from '../field.js'
import { holdsDates } from '../values/dates.js'
import { withMark } from '../values/numbers.js'
import { displayTimestamp, isValidDate, timestampInFile } from './dates.js'
import type { FieldReading, FieldType, ResolvedType, ValueControl } from './field-type.js'
import { displayNumber, isNumber } from './numbers.js'

const namedControls: readonly (readonly [RegExp, ValueControl])[] = [
  [/(^|_)e_?mail(_address)?$/, 'email'],
  [/(^|_)(url|website|homepage)$/, 'url'],
  [/(^|_)(phone|telephone|tel|mobile|fax)(_number)?$/, 'tel'],
  [/(^|_)(description|body|content|text|notes?|comments?|message|summary|bio)$/, 'textarea'],
]

const controlByName = memoize(
  (name) => namedControls.find(([pattern]) => pattern.test(underscore(name)))?.[1] ?? 'text',
)

/** The longest text that a one-line control is chosen for. */
const lineLength = 255

/** The control for a string, by its format, its name and its length. */
export function textControl({ format, maxLength = 0 }: Field, name: string): ValueControl {
  if (format === 'email') return 'email'
  if (format === 'tel' || format === 'e164') return 'tel'
  if (format === 'uri' || format === 'url') return 'url'
  const named = controlByName(name)
  return named === 'text' && maxLength > lineLength ? 'textarea' : named
}

/** PostgreSQL can neither store nor compare a NUL. Browsers send every line break as CRLF. */
function readString(text: string): FieldReading {
  return text.includes('\0') ? { error: 'invalid' } : { value: text.replaceAll('\r\n', '\n') }
}

/** Lies beneath every other type. It also serves a stored value that is not of its field's type. */
export const anyValue: ResolvedType = {
  read: readString,
  control: textControl,
  attributes: {},
  controlText(value, { mark }) {
    if (typeof value === 'number') return withMark(value, mark)
    return isValidDate(value) ? value.toISOString() : String(value)
  },
  wrapControl: (control) => control,
  display: (value, context) => (isValidDate(value) ? displayTimestamp(value, context) : String(value)),
  fileText(value, context) {
    if (typeof value === 'boolean') return context.label(value)
    return isValidDate(value) ? timestampInFile(value, context) : String(value)
  },
  readFileText: readString,
  filters: [],
  isNumeric: false,
  jsonSchema: {},
  sample: () => undefined,
}

export const string: FieldType = {
  appliesTo: ({ type }) => type === 'string',
  filters: ['cont'],
  jsonSchema: { type: 'string' },
  sample(n, { format, minLength = 0, maxLength = lineLength }) {
    if (format === 'email') return `sample${n}@example.com`
    if (format === 'uri' || format === 'url') return `https://example.com/${n}`
    if (format === 'uuid' || format === 'guid')
      return `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`
    return `sample${n.toString(36)}`.padStart(minLength, 's').slice(-maxLength)
  },
}

/** Where the schema tells no type, the name and the value do. */
export const unknown: FieldType = {
  appliesTo: ({ type }) => type === 'unknown',
  control(field, name) {
    if (underscore(name).endsWith('_at')) return 'datetime-local'
    return holdsDates(name, field) ? 'date' : textControl(field, name)
  },
  display(value, context, next) {
    if (typeof value === 'boolean') return context.label(value)
    return isNumber(value) ? displayNumber(value, context) : next(value)
  },
  filters: ['cont'],
  sample: (_, field) => (isJson(field) ? (field.structure?.type === 'array' ? [] : {}) : undefined),
}

/** No string is a file. */
export const file: FieldType = {
  appliesTo: ({ type }) => type === 'file',
  read: () => ({ error: 'not_a_file' }),
  readFileText: () => ({ error: 'not_a_file' }),
  control: 'file',
}
