import type { ActionTraits } from '../../views-runtime/core/place.js'
import type { ActionRoute } from '../../views-runtime/core/route.js'
import type { Site } from '../../views-runtime/core/site.js'
import { type Field, unknownField } from '../../views-runtime/fields/field.js'
import { fieldTypeOf, holdsFreeText } from '../../views-runtime/fields/types/registry.js'
import { parentAssociation, translationsName } from '../../views-runtime/records/model.js'
import { type FieldTest, isOpen, type OpenFields } from '../../views-runtime/records/open-fields.js'
import { rulesFor } from '../access/rules.js'
import type { Definition } from '../models/definition.js'
import { knownSearchFields } from '../models/reading/search.js'
import { inputFields } from '../resource-controller/actions/action-input.js'
import type { Served } from '../resource-controller/served.js'
import { type Describing, objectSchema, type Schema, valueSchema } from './value-schemas.js'

export interface Operation extends Served {
  readonly route: ActionRoute
  readonly site: Site
  readonly version: string
  /** Whether the app has the option `authorize`. */
  readonly isGuarded: boolean
}

const texts = { type: 'array', items: { type: 'string' } }

function failure(description: string): Schema {
  const properties = {
    statusCode: { type: 'integer' },
    code: { type: 'string' },
    error: { type: 'string' },
    message: { type: 'string' },
  }
  return { description, type: 'object', properties, required: ['statusCode', 'message'] }
}

function fieldErrors(description: string): Schema {
  const errors = {
    description: 'Messages by field. Those under "" are about the whole record.',
    type: 'object',
    additionalProperties: texts,
  }
  return { description, type: 'object', properties: { errors } }
}

/** The lists of `fields` that hold in the operation's context. What a function hides depends on the user, and so stays described. */
function listedFields({ site, route, definition, rules }: Operation): OpenFields {
  const lists = new Map<string, FieldTest>()
  for (const model of new Set([definition, ...site.models.values()] as Definition[])) {
    const fields = (model === definition ? rules : rulesFor(site, model, route.context))?.fields
    if (Array.isArray(fields))
      lists.set(model.name, (spellings) => spellings.some((name) => fields.includes(name)))
  }
  return lists
}

function shownTest(operation: Operation): Describing['includes'] {
  const listed = listedFields(operation)
  return (model, path) => isOpen(listed, model, path)
}

/** A list of `permit` decides. Without one, a field can be written where it is shown. */
function writableTest(operation: Operation): Describing['includes'] {
  const { site, route, definition, rules } = operation
  const isShown = shownTest(operation)
  return (model, name) => {
    const permit = (model === definition ? rules : rulesFor(site, model, route.context))?.permit
    return Array.isArray(permit) ? permit.includes(name) : isShown(model, name)
  }
}

function record(operation: Operation): Schema {
  const { definition, options, version } = operation
  const includes = shownTest(operation)
  const fields = new Map([...definition.fields].filter(([name]) => includes(definition, name)))
  for (const [name, field] of [...fields])
    if (definition.translated.has(name))
      fields.set(translationsName(name), {
        ...unknownField,
        type: 'object',
        items: { ...field, nullable: true },
      })
  return options.serialize ? {} : objectSchema(fields, { version, side: 'answer', includes }, definition)
}

function isNeeded({ optional, nullable, type, default: given }: Field): boolean {
  return !optional && !nullable && given === undefined && type !== 'file'
}

function body(operation: Operation): Schema {
  const { definition, options, rules, route, site, version } = operation
  const { assign, build } = options
  const includes = writableTest(operation)
  const isNew = route.action === 'create'
  const parent = route.parents.at(-1)
  const tied = parent && parentAssociation(definition, parent, site.models.get(parent.resource))?.foreignKey
  const fields = [...definition.schemaFields].filter(
    ([name]) => definition.takes(name, !isNew) && name !== tied && includes(definition, name),
  )
  // No field is required of the client if a step may fill it in.
  const required =
    isNew && !assign && !rules.scope && !build ? fields.filter(([, field]) => isNeeded(field)) : []
  return {
    ...objectSchema(new Map(fields), { version, side: 'request', includes }, definition),
    ...(required.length > 0 && { required: required.map(([name]) => name) }),
  }
}

function predicatesOf(field: Field): string[] {
  const { filters } = fieldTypeOf(field)
  if (filters.length === 0 || field.type === 'boolean') return [...filters]
  const ofText = holdsFreeText(field) ? ['cont', 'start', 'end'] : []
  const isOrdered = filters.includes('gteq') || field.type === 'unknown'
  return ['eq', 'not_eq', 'in', ...ofText, ...(isOrdered ? ['lt', 'lteq', 'gt', 'gteq'] : [])]
}

function query(operation: Operation): Schema {
  const { definition, version } = operation
  const includes = shownTest(operation)
  const fields = [...knownSearchFields(definition)].filter(([name]) =>
    includes(definition, definition.searchable.get(name) as string),
  )
  const filters = fields.flatMap(([name, field]) => {
    const value = { type: 'string', ...valueSchema(field, { version, side: 'answer', includes }) }
    const tests = predicatesOf(field).map((predicate) =>
      predicate === 'in'
        ? [`q[${name}_in][]`, { type: 'array', items: value }]
        : [`q[${name}_${predicate}]`, value],
    )
    return [...tests, [`q[${name}_null]`, { type: 'boolean' }]]
  })
  const orders = fields.flatMap(([name]) => [`${name} asc`, `${name} desc`])
  const properties = {
    page: { type: 'integer', minimum: 1 },
    per_page: { type: 'integer', minimum: 1 },
    ...(orders.length > 0 && { 'q[s]': { description: 'The order.', type: 'string', enum: orders } }),
    ...Object.fromEntries(filters),
  }
  return { type: 'object', properties }
}

const invalid = fieldErrors('Nothing was saved, because a value is not valid.')
const malformed = failure('The body cannot be read.')

type Described = Schema & { response: Schema }

/** One of the option `actions`, `restore` or `purge`. */
function valueAction(operation: Operation, action: ActionTraits): Described {
  const { route, version } = operation
  const fields = inputFields(action)
  const required = [...fields].flatMap(([name, field]) => (isNeeded(field) ? name : []))
  const input = objectSchema(fields, { version, side: 'request', includes: () => true })
  const answer =
    route.record || route.singular
      ? { description: 'The record as it is afterwards.', ...record(operation) }
      : { description: 'What the action gives.' }
  return {
    ...(action.schema && { body: { ...input, ...(required.length > 0 && { required }) } }),
    response: {
      ...(action.standsFor !== 'destroy' && { 200: answer }),
      204: { description: 'It is done, and there is nothing to show.', type: 'null' },
      409: fieldErrors('The database has refused it.'),
      422: fieldErrors('Nothing was done, because a value is not valid or the app has refused it.'),
    },
  }
}

function importAction(): Described {
  const byColumn = { type: 'object', additionalProperties: { type: 'string' } }
  const objects = { type: 'array', items: { type: 'object', additionalProperties: true } }
  const confirm = {
    type: 'string',
    description: 'That of a preview imports what it showed, and "true" imports at once.',
  }
  const counts = ['created', 'updated', 'unchanged', 'invalid'].map((name) => [name, { type: 'integer' }])
  const lists = ['columns', 'changes', 'questions', 'rowErrors'].map((name) => [name, objects])
  const result = (description: string): Schema => ({
    description,
    type: 'object',
    properties: {
      imported: { type: 'boolean' },
      confirm,
      ...Object.fromEntries([...counts, ...lists]),
      errors: { type: 'object', additionalProperties: texts },
    },
  })
  return {
    description: 'A multipart body may have a spreadsheet as `file`, in place of `rows`.',
    body: { type: 'object', properties: { rows: objects, confirm, columns: byColumn, formats: byColumn } },
    response: {
      200: result('The preview, or what has been imported.'),
      409: result('Nothing was imported, because the data has changed since the preview.'),
      422: result('Nothing was imported, because of errors or open questions.'),
    },
  }
}

const actions: Readonly<Record<string, (operation: Operation) => Described>> = {
  index: (operation) => ({
    querystring: query(operation),
    response: {
      200: {
        description: 'One page of records.',
        type: 'array',
        items: record(operation),
        headers: { 'x-total-count': { description: 'The number of records on all pages.', type: 'integer' } },
      },
      400: fieldErrors('A filter is not valid.'),
    },
  }),
  show: (operation) => ({ response: { 200: { description: 'The record.', ...record(operation) } } }),
  create: (operation) => ({
    body: body(operation),
    response: {
      201: {
        description: 'The new record.',
        ...record(operation),
        headers: { location: { description: 'Its path.', type: 'string' } },
      },
      400: malformed,
      422: invalid,
    },
  }),
  update: (operation) => ({
    body: body(operation),
    response: {
      200: { description: 'The record. Fields that were not sent are as they were.', ...record(operation) },
      400: malformed,
      409: fieldErrors('Someone else has changed the record.'),
      422: invalid,
    },
  }),
  destroy: () => ({
    response: {
      204: { description: 'The record is deleted.', type: 'null' },
      409: fieldErrors('Other records refer to it.'),
    },
  }),
}

/** What a standard action takes and gives as JSON, as a route's `schema`. Undefined for a form, and a closed action. */
export function operationSchema(operation: Operation): Schema | undefined {
  const { route, site, isGuarded } = operation
  const place = site.place(route.resource, route.context)
  const value = place.actions.get(route.action)
  const described =
    route.action === 'import' && operation.options.import
      ? importAction()
      : (actions[route.action]?.(operation) ?? (value && valueAction(operation, value)))
  if (!described || place.targets.get(route.action)?.isClosed?.()) return undefined
  const { response, ...request } = described
  const mayBeMissing = route.record || route.singular || route.parents.length > 0
  return {
    ...request,
    response: {
      ...response,
      ...(isGuarded && { 403: failure('The user may not do this.') }),
      ...(mayBeMissing && { 404: failure('There is no such record.') }),
    },
  }
}
