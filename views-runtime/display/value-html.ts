import type { Place } from '../core/place.js'
import { enterScope, placeOfScope, type Scope } from '../core/scope.js'
import { type Field, isJson, unknownField } from '../fields/field.js'
import { isPassword } from '../fields/secrets.js'
import type { FieldValue } from '../fields/types/field-type.js'
import { isNumber } from '../fields/types/numbers.js'
import { fieldTypeOf } from '../fields/types/registry.js'
import { recordPaths } from '../paths/open-path.js'
import { isAttachment } from '../records/attachment.js'
import {
  associationThrough,
  fieldOf,
  holdsMany,
  type ListStart,
  listStartSuffix,
  type ModelDescription,
  maxListedRecords,
  modelOf,
  readFieldPath,
} from '../records/model.js'
import { isOpen } from '../records/open-fields.js'
import { attachmentHtml } from '../rendering/attachment-html.js'
import { renderInPlace } from '../rendering/current-scope.js'
import { viewAt } from '../rendering/find-view.js'
import { escapeHtml } from '../rendering/html.js'
import { renderView } from '../rendering/render-view.js'
import { fieldContext } from '../texts/field-context.js'
import { fieldLabel, hasOwnText, recordLabel } from '../texts/labels.js'
import { text } from '../texts/translate.js'
import { shownFields } from './columns.js'

type Values = Readonly<Record<string, unknown>>

/** Writes something as HTML. It is made once for a column, and called for each of its cells. */
export type Writer<Value = Values> = (value: Value) => string

const jsonField: Field = { ...unknownField, format: 'json' }

export const blank = '<span class="mr-blank">–</span>'

function list<Item>(items: readonly Item[], write: Writer<Item>, kind = 'mr-tags'): string {
  return items.length === 0
    ? blank
    : `<ul class="${kind}">${items.map((item) => `<li>${write(item)}</li>`).join('')}</ul>`
}

/** A record's value at a field path. */
export function pathWriter(scope: Scope, model: ModelDescription | undefined, path: string): Writer {
  if (!isOpen(scope.visit.openFields, model, path)) return () => blank
  const [first] = model ? readFieldPath(model, path).via : []
  if (!first || !path.startsWith(`${first.name}.`)) {
    const field = fieldOf(model, path) ?? unknownField
    return isPassword(path, field)
      ? () => blank
      : (partialWriter(scope, path) ?? fieldWriter(scope, model, path, field))
  }
  const place = scope.visit.site.place(first.target.name, placeOfScope(scope).context)
  const inside = pathWriter(enterScope(scope, place), first.target, path.slice(first.name.length + 1))
  if (model && holdsMany(first)) return recordsWriter(scope, model, first.name, inside)
  return (record) => (record[first.name] ? inside(record[first.name] as Values) : blank)
}

/** How many records stand for a list that is too long to show. */
const sampleSize = 10

/** The records of an association, or of a long one the first few and the number of the others. */
function recordsWriter(scope: Scope, model: ModelDescription, name: string, write: Writer): Writer {
  const { visit } = scope
  return (record) => {
    const start = Object.hasOwn(record, name)
      ? undefined
      : (model.peek(record, name + listStartSuffix) as ListStart | undefined)
    const records = (start?.records ?? record[name] ?? []) as readonly Values[]
    const total = start?.total ?? records.length
    if (total <= maxListedRecords) return list(records, write)
    const more = text(visit, placeOfScope(scope), 'value_more', {
      total: (total - sampleSize).toLocaleString(visit.language.tag),
    })
    return `${list(records.slice(0, sampleSize), write)}<span class="mr-blank">${escapeHtml(more)}</span>`
  }
}

/** By the scope of a running `_value_` partial, its field. Inside it, that field has its built-in display. */
const partialScopes = new WeakMap<Scope, string>()

function isInPartial(scope: Scope | undefined, place: Place, name: string): boolean {
  if (!scope) return false
  return (scope.place === place && partialScopes.get(scope) === name) || isInPartial(scope.outer, place, name)
}

/** The partial `_value_<field>`, where the app has one. */
function partialWriter(scope: Scope, name: string): Writer | undefined {
  const place = placeOfScope(scope)
  const partial = viewAt(scope.visit.site.views, place, `_value_${name}`)
  if (typeof partial !== 'function' || isInPartial(scope, place, name)) return undefined
  return (record) => {
    const inside = enterScope(scope, place, record)
    partialScopes.set(inside, name)
    return renderInPlace(renderView(inside, partial, { value: record[name] }), inside)
  }
}

function fieldWriter(scope: Scope, model: ModelDescription | undefined, name: string, field: Field): Writer {
  const write = valueWriter(scope, name, field)
  if (model?.attachments.has(name)) {
    return (record) => {
      const file = (value: unknown): string =>
        isAttachment(value) ? attachmentHtml(scope, record, value) : write(value)
      const held = record[name]
      return Array.isArray(held) ? list(held, file, 'mr-files') : file(held)
    }
  }
  const chosen = associationThrough(model, name)
  const listed = chosen ?? (field === unknownField ? model?.associations?.get(name) : undefined)
  if (model && listed && holdsMany(listed))
    return recordsWriter(scope, model, listed.name, valueWriter(scope, name, unknownField))
  if (!chosen && !model?.key.includes(name)) return (record) => write(record[name])
  const writeAssociated = valueWriter(scope, name, unknownField)
  return (record) => {
    const associated = chosen && model?.peek(record, chosen.name)
    if (associated) return writeAssociated(associated)
    const value = record[name]
    return isNumber(value) && !field.choices ? String(value) : write(value)
  }
}

function scalarWriter(scope: Scope, name: string, field: Field): Writer<FieldValue> {
  const context = fieldContext(scope.visit, placeOfScope(scope), name, field)
  const { display } = fieldTypeOf(field)
  return (value) => {
    const shown = display(value, context)
    if (typeof shown === 'string') return escapeHtml(shown)
    const rendered = scope.visit.site.renderer.prerender(shown, scope)
    return typeof rendered === 'string' ? rendered : renderInPlace(rendered, scope)
  }
}

/** Any value of a field of the scope's resource, with or without a record: a sum, say, or a former value. */
export function valueWriter(scope: Scope, name: string, field: Field): Writer<unknown> {
  const { visit } = scope
  const place = placeOfScope(scope)
  let plain: Writer<FieldValue> | undefined
  let pathOf: ReturnType<typeof recordPaths> | undefined
  let items: Writer<unknown> | undefined
  // Many rows of a list name the same record.
  let links: Map<object, string> | undefined
  function link(record: object): string {
    pathOf ??= recordPaths(scope)
    const [href, label] = [pathOf(record), escapeHtml(recordLabel(visit, record))]
    const html = href === undefined ? label : `<a href="${escapeHtml(href)}">${label}</a>`
    links = (links ?? new Map()).set(record, html)
    return html
  }
  return (value) => {
    if (value === null || value === undefined || value === '') return blank
    if (typeof value !== 'object' || value instanceof Date) {
      plain ??= scalarWriter(scope, name, field)
      return plain(value as FieldValue)
    }
    if (value instanceof Uint8Array || value instanceof Blob)
      return escapeHtml(text(visit, place, 'value_file'))
    const linked = links?.get(value)
    if (linked !== undefined) return linked
    const isFree =
      isJson(field) ||
      (field.type !== 'unknown' && field.type !== (Array.isArray(value) ? 'array' : 'object'))
    if (Array.isArray(value)) {
      const item = isFree ? jsonField : (field.items ?? unknownField)
      items ??= valueWriter(scope, name, item)
      return list(value, items, item.type === 'object' ? 'mr-value-rows' : 'mr-tags')
    }
    if (isFree) return modelOf(value) ? link(value) : freeObject(scope, value as Values)
    const isRecord = !field.fields && visit.site.namesOf(value).length > 0
    return isRecord ? link(value) : details(scope, value as Values, shownFields(visit, value, field.fields))
  }
}

/** JSON, or an object where the schema expects something else: all that it holds, except for passwords. */
function freeObject(scope: Scope, values: Values): string {
  if (hasOwnText(values)) return escapeHtml(String(values))
  const names = Object.keys(values).filter((name) => !isPassword(name))
  return names.length > 0 ? details(scope, values, new Map(names.map((name) => [name, jsonField]))) : blank
}

/** A nested row takes its labels from its own resource. */
function details(outer: Scope, values: Values, fields: ReadonlyMap<string, Field>): string {
  const { visit } = outer
  const { resource, context } = placeOfScope(outer)
  const model = modelOf(values)
  const place = visit.site.place(model?.name ?? resource, context)
  const scope = enterScope(outer, place, values)
  const facts = [...fields].map(([name, field]) => {
    const write = (model && partialWriter(scope, name)) ?? fieldWriter(scope, model, name, field)
    return `<div><dt>${escapeHtml(fieldLabel(visit, place, name))}</dt><dd>${write(values)}</dd></div>`
  })
  return `<dl class="mr-facts">${facts.join('')}</dl>`
}
