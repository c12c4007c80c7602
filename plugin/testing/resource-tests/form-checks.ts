import { isDeepStrictEqual } from 'node:util'
import { type Field, unknownField, type ValueType } from '../../../views-runtime/fields/field.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { whereRecord } from '../../models/reading/keys.js'
import { loadForSchema } from '../../models/reading/load-associations.js'
import { read } from '../../models/reading/read.js'
import { system } from '../../models/viewer.js'
import type { Row } from '../../stores/store.js'
import { localUrl, type Page } from '../browser/browser.js'
import { type Form, type FormField, takesAnyValue, typeOf, untouchedValues } from '../browser/form.js'
import { attribute, type Element, has } from '../browser/html.js'
import { makeRecord, valuesFor } from './make-record.js'
import { complaintOf, expectStatus, Uncovered } from './outcome.js'
import { mayRun, openPage, type Session } from './session.js'
import { requireAction, urlFor } from './urls.js'

const redirects = [302, 303]
const types: Readonly<Record<string, ValueType>> = {
  number: 'number',
  date: 'date',
  time: 'time',
  'datetime-local': 'datetime',
  file: 'file',
}

/** What a control's own attributes ask of its value. */
function fieldOf({ type, controls: [control] }: FormField): Field {
  const number = (name: string): number | undefined =>
    Number(attribute(control as Element, name) ?? Number.NaN) || undefined
  const range = attribute(control as Element, 'data-mr-number')?.split('..')
  if (range) {
    const [min, max] = range.map((bound) => (bound === '' ? undefined : Number(bound)))
    return { ...unknownField, type: 'number', min, max }
  }
  const [min, max, minLength, maxLength] = ['min', 'max', 'minlength', 'maxlength'].map(number)
  const format = ['email', 'url', 'password'].includes(type)
    ? type
    : attribute(control as Element, 'inputmode') === 'decimal'
      ? 'decimal'
      : undefined
  return { ...unknownField, type: types[type] ?? 'string', format, min, max, minLength, maxLength }
}

async function openForm(session: Session, action: 'new' | 'edit', record?: Row): Promise<[Page, Form]> {
  await urlFor(session, action === 'new' ? 'create' : 'update', record)
  const page = await openPage(session, await urlFor(session, action, record))
  const name = `${session.server.app.site.inflector.singular(session.place.resource)}[`
  const form = page.forms.find(
    ({ fields, element }) =>
      attribute(element, 'method') === 'post' && fields.some((field) => field.name.startsWith(name)),
  )
  if (!form) throw new Uncovered(`GET ${page.url} has no form with a field named ${name}...]`)
  return [page, form]
}

const requestOf = ({ element }: Form): string => `POST ${attribute(element, 'action')}`
const shownBy = ({ controls }: FormField): string[] => controls.flatMap(untouchedValues)

/** A value for each field: the schema's or the app's, and else one for a control that needs it. */
async function filling(session: Session, form: Form, made: Row | undefined): Promise<Row> {
  const { options, samples, place, user } = session
  const known = made ?? options.values?.[place.resource]?.(samples.next(), user)
  const values: Row = {}
  for (const field of form.fields) {
    const { name, type, choices, controls } = field
    const path = field.path.replace(/_translations\.[^.]+$/, '')
    const value = path.split('.').reduce<unknown>(submittedValue, known)
    const offered = [...(choices?.keys() ?? [])].filter(Boolean)
    const fits =
      takesAnyValue(form, field) ||
      typeof value === 'boolean' ||
      [value].flat().every((each) => offered.includes(String(each)))
    const isEmpty = controls.some((each) => has(each, 'required')) && !shownBy(field).some(Boolean)
    if (value !== undefined && fits)
      values[name] =
        type === 'textarea' && typeof value === 'object'
          ? JSON.stringify(value)
          : type === 'date' && typeof value === 'string'
            ? value.slice(0, 10)
            : value
    else if (isEmpty) values[name] = choices ? offered[0] : samples.of(path, fieldOf(field))
  }
  return values
}

/** Made-up values may break a rule that no schema's description tells of. A record that is saved says that they do not. */
function requireSaved({ definition, place }: Session, page: Page, form: Form): void {
  // A page that shows a new secret once cannot redirect.
  if (page.status === 201) return
  if (page.status === 422 && !definition)
    throw new Uncovered(
      `${requestOf(form)} refuses made-up values (${complaintOf(page)}). Give values.${place.resource}`,
    )
  expectStatus(
    page,
    requestOf(form),
    redirects,
    `Look at whether the form has every field that a save needs, or give values.${place.resource}.`,
  )
}

/** What is stored of a record and its rows, or without a model what its form shows. */
export async function stateOf(session: Session, record: Row): Promise<unknown> {
  const { definition, browser } = session
  if (!definition) {
    const page = await browser.request(await urlFor(session, 'edit', record), { follows: false })
    return page.status === 404
      ? undefined
      : Object.fromEntries(
          page.forms.flatMap(({ fields }) => fields.map((field) => [field.path, shownBy(field)])),
        )
  }
  const now = await read(system, definition).where(whereRecord(definition, record)).first()
  if (now) await loadForSchema(system, definition, [now])
  return now && { ...now }
}

export async function checkCreateForm(session: Session): Promise<void> {
  const { definition, options, place } = session
  await requireAction(session, 'new')
  if (!definition && !options.records?.[place.resource] && !options.values?.[place.resource])
    throw new Uncovered(`${place.resource} has no model. Give records.${place.resource}`)
  const record = definition && (await makeRecord(session))
  // Their parents are made first, so that the form offers them. Old ones would repeat the key of a join table.
  const made = definition && (await valuesFor(session, definition))
  const [page, form] = await openForm(session, 'new', record)
  const values = await filling(session, form, made)
  const before = definition && (await read(system, definition).count())
  requireSaved(session, await page.send(form, values, undefined, false), form)
  if (definition && (await read(system, definition).count()) === before)
    throw new Error(`${requestOf(form)} has redirected, but added no row. Look at the action create.`)
}

/** Types into the free texts of a record's form, and gives the page that follows. */
export async function editWith(session: Session, record: Row, text: string): Promise<Page> {
  const [page, form] = await openForm(session, 'edit', record)
  const texts = form.fields.filter(
    (field) =>
      ['text', 'textarea'].includes(field.type) &&
      !field.path.includes('_find_') &&
      fieldOf(field).type === 'string' &&
      !fieldOf(field).format &&
      (fieldOf(field).maxLength ?? 99) >= text.length,
  )
  const saved =
    texts.length > 0 && (await page.send(form, Object.fromEntries(texts.map(({ name }) => [name, text]))))
  if (!saved || saved.redirects.length === 0) throw new Uncovered('no field takes markup')
  return saved
}

export async function checkUpdateForm(session: Session): Promise<void> {
  await requireAction(session, 'edit')
  const record = await makeRecord(session)
  // The form must offer the new parents, or a choice that depends on one of them would be sent without it.
  const made = session.definition && (await valuesFor(session, session.definition))
  const [page, form] = await openForm(session, 'edit', record)
  const values = await filling(session, form, made)
  const typed = form.fields.find(
    ({ type, path }) => ['text', 'textarea', 'number', 'date'].includes(type) && !path.includes('_find_'),
  )
  if (!session.definition && typed) values[typed.name] ??= session.samples.of(typed.path, fieldOf(typed))
  const differs = (field: FormField): boolean =>
    field.name in values &&
    typeof values[field.name] !== 'boolean' &&
    String(values[field.name]) !== String(shownBy(field))
  if (!form.fields.some(differs)) throw new Uncovered('no field can be given another value')
  const before = await stateOf(session, record)
  requireSaved(session, await page.send(form, values, undefined, false), form)
  if (isDeepStrictEqual(await stateOf(session, record), before))
    throw new Error(
      `${requestOf(form)} has redirected, but changed nothing. Look at the action update, and at permit.`,
    )
}

export async function checkUntouchedForm(session: Session): Promise<void> {
  await requireAction(session, 'edit')
  const record = await makeRecord(session)
  const [page, form] = await openForm(session, 'edit', record)
  const before = (await stateOf(session, record)) as Row
  expectStatus(
    await page.send(form, {}, undefined, false),
    `${requestOf(form)}, untouched,`,
    redirects,
    'Look at what the form shows.',
  )
  const after = ((await stateOf(session, record)) ?? {}) as Row
  const changed = Object.keys(before).filter((name) => !isDeepStrictEqual(before[name], after[name]))
  if (changed.length > 0)
    throw new Error(
      `${requestOf(form)}, untouched, has changed ${changed.join(', ')}. Look at the form's controls, and at assign.`,
    )
}

/** What follows once a page that asks, as about the rows that a delete takes along, has been confirmed. */
async function confirmed(page: Page): Promise<Page> {
  const question = page.forms.find(({ controls }) =>
    controls.some((each) => attribute(each, 'name') === '_confirmed'),
  )
  return question && page.status === 200 ? page.send(question, {}, undefined, false) : page
}

/** Presses the record's own button, where its page, its form or the list has one. */
export async function checkDestroyButton(session: Session): Promise<void> {
  await requireAction(session, 'destroy')
  const record = await makeRecord(session)
  const url = await urlFor(session, 'destroy', record)
  const leadsThere = (path: string | undefined): boolean =>
    path !== undefined && localUrl(path, '/')?.split('?', 1)[0] === url
  const deletes = (control: Element): boolean =>
    attribute(control, 'name') === '_method' && attribute(control, 'value')?.toLowerCase() === 'delete'
  for (const action of ['show', 'edit', 'index']) {
    if (!(await mayRun(session, action, record))) continue
    const page = await openPage(session, await urlFor(session, action, record))
    for (const form of page.forms) {
      const control = form.controls.find(
        (each) =>
          deletes(each) && leadsThere(attribute(each, 'formaction') ?? attribute(form.element, 'action')),
      )
      if (!control) continue
      const answer = await page.send(form, {}, typeOf(control) === 'submit' ? control : undefined, false)
      expectStatus(await confirmed(answer), `DELETE ${url}`, redirects, 'Look at the action destroy.')
      if ((await stateOf(session, record)) === undefined) return
      const kept = session.definition && (await session.browser.request(page.url, { follows: false }))
      if (kept && kept.status === 404) return
      throw new Error(
        `DELETE ${url} has redirected, but the record is still there. Look at the action destroy, and at rows that refer to it.`,
      )
    }
  }
  throw new Uncovered('no page of the resource has a button that deletes the record')
}

export async function checkInvalidForm(session: Session): Promise<void> {
  const action = (await mayRun(session, 'edit')) ? 'edit' : 'new'
  await requireAction(session, action)
  const [page, form] = await openForm(session, action, await makeRecord(session))
  const typed = form.fields.find((each) => ['number', 'date', 'datetime'].includes(fieldOf(each).type))
  const field =
    typed ??
    form.fields.find(
      ({ type, controls }) =>
        ['text', 'textarea', 'email'].includes(type) && controls.some((each) => has(each, 'required')),
    )
  if (!field) throw new Uncovered('no field has a value that is surely invalid')
  const refused = await page.send(form, { [field.name]: typed ? 'nonsense' : '' }, undefined, false)
  expectStatus(
    refused,
    `${requestOf(form)} with ${typed ? 'nonsense' : 'nothing'} for ${field.path}`,
    [422],
    'Look at how the action checks its input, and at the page that it shows then.',
  )
}
