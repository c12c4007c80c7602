import { AsyncLocalStorage } from 'node:async_hooks'
import type { Field } from '../field.js'
import { badge } from './badge.js'
import { boolean, choice } from './choices.js'
import { date, localTimestamp, time, timestamp } from './dates.js'
import type { FieldType, ResolvedType, ValueControl } from './field-type.js'
import { link } from './links.js'
import { markdown } from './markdown.js'
import { money } from './money.js'
import { bigint, decimal, integer, number } from './numbers.js'
import { anyValue, file, string, unknown } from './text.js'

/** What a schema's types stand for. Each lies over those before it. */
const basicTypes = [
  ...[string, unknown, file, boolean, number, integer, bigint, decimal],
  ...[date, time, timestamp, localTimestamp, choice],
]

/** These lie over the basic ones, as an app's own do. An app replaces one, or switches it off, by its name. */
const namedTypes = { badge, link, money, markdown }

/** The option `fieldTypes`. */
export type FieldTypeOptions = Readonly<Record<string, FieldType<unknown> | false>>

/** The parts that are given the one beneath them as `next`. */
export const chainedParts = [
  'read',
  'controlText',
  'wrapControl',
  'display',
  'fileText',
  'readFileText',
  'sample',
] as const

type Part = (value: unknown, context: unknown, next?: (value: unknown) => unknown) => unknown

function overlay(below: ResolvedType, type: FieldType<unknown>): ResolvedType {
  const chained = chainedParts.map((name) => {
    const [own, next] = [type[name] as Part | undefined, below[name] as Part]
    const part: Part = (value, context) => own?.call(type, value, context, (other) => next(other, context))
    return [name, own ? part : next]
  })
  return {
    ...Object.fromEntries(chained),
    control: type.control ?? below.control,
    filters: type.filters ?? below.filters,
    isNumeric: type.isNumeric ?? below.isNumeric,
    attributes: { ...below.attributes, ...type.attributes },
    jsonSchema: { ...below.jsonSchema, ...type.jsonSchema },
  }
}

/** The field types of one app. */
export class FieldTypes {
  readonly #named: ReadonlyMap<string, FieldType<unknown>>
  readonly #resolved = new WeakMap<Field, ResolvedType>()

  constructor(named: FieldTypeOptions) {
    this.#named = new Map(Object.entries(named).flatMap(([name, type]) => (type ? [[name, type]] : [])))
  }

  /** The types that apply to a field, from the bottom. */
  #layersOf(field: Field): FieldType<unknown>[] {
    const named = [...this.#named].filter(([name, type]) => type.appliesTo?.(field) ?? field.format === name)
    return [...basicTypes.filter((type) => type.appliesTo?.(field)), ...named.map(([, type]) => type)]
  }

  of(field: Field): ResolvedType {
    const type = this.#resolved.get(field) ?? this.#layersOf(field).reduce(overlay, anyValue)
    this.#resolved.set(field, type)
    return type
  }

  check(field: Field): void {
    for (const type of this.#layersOf(field)) type.check?.(field)
  }

  has(name: string): boolean {
    return this.#named.has(name)
  }
}

/** Reads values as databases and URLs spell them, whatever an app's types make of typed text. */
export const basicFieldTypes: FieldTypes = new FieldTypes({})
const builtIn = new FieldTypes(namedTypes)

export function createFieldTypes(own: FieldTypeOptions | undefined): FieldTypes {
  return own ? new FieldTypes({ ...namedTypes, ...own }) : builtIn
}

// `parseForm`, `parseSearch` and a model's methods are given no app. So its types travel with the request.
const ofRequest = new AsyncLocalStorage<FieldTypes>()
let ofProcess = builtIn

export function setDefaultFieldTypes(types: FieldTypes): void {
  ofProcess = types
}

export function withFieldTypes<T>(types: FieldTypes, work: () => T): T {
  return types === currentFieldTypes() ? work() : ofRequest.run(types, work)
}

/** Outside a request, those of the app that was loaded last. */
function currentFieldTypes(): FieldTypes {
  return ofRequest.getStore() ?? ofProcess
}

export function fieldTypeOf(field: Field): ResolvedType {
  return currentFieldTypes().of(field)
}

export function controlOfType(field: Field, name: string): ValueControl {
  const { control } = fieldTypeOf(field)
  return typeof control === 'function' ? control(field, name) : control
}

/** Whether a field holds words, which can be searched and can name a record. */
export function holdsFreeText(field: Field): boolean {
  return field.type === 'string' && fieldTypeOf(field).filters.includes('cont')
}

/** Whether an emptied control may stand for the empty string. */
export function holdsText(field: Field): boolean {
  return field.type === 'string' && !field.choices && !fieldTypeOf(field).isNumeric
}

/** Whether a schema is assumed to refuse the empty string. A format that only names a field type is no rule. */
export function refusesEmptyText({ minLength = 0, patterned = false, format }: Field): boolean {
  return (
    minLength > 0 ||
    patterned ||
    (format !== undefined && format !== 'tel' && !currentFieldTypes().has(format))
  )
}
