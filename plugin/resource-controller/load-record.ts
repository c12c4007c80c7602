import { readText } from '../../views-runtime/fields/types/read-text.js'
import { submittedValue } from '../../views-runtime/fields/values/submitted.js'
import { maxListedRecords } from '../../views-runtime/records/model.js'
import { definitionOf } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { maxPreloadedRows } from '../models/preloading/preloader.js'
import { whereParam } from '../models/reading/keys.js'
import { loadAssociations, loadForSchema } from '../models/reading/load-associations.js'
import { newRecord } from '../models/records.js'
import { prefersJson } from '../pages/negotiation.js'
import type { Row } from '../stores/store.js'
import { InvalidResourceController, UnknownSingular } from './errors.js'
import { type Exchange, readsWholeRecords } from './exchange.js'
import { isStandard } from './served.js'

function requireOwn({ definition }: Exchange, step: string, record: Row): void {
  if (definitionOf(record) === definition) return
  throw new InvalidResourceController(
    definition.name,
    `its ${step} must give a record of this model, as the model's ${step}() does.`,
  )
}

function findByRoute({ definition, options, request, route, parentKeys, rows }: Exchange): Promise<Row> {
  const { record, path } = route
  // An inherited scope is no answer: it may hold any number of rows.
  if (!record && !options.scope && Object.keys(parentKeys).length === 0)
    throw new UnknownSingular(path, definition.name)
  return rows.find(
    route.action,
    record ? whereParam(definition, record.field, request.params[record.param]) : [],
  )
}

async function findByStep(exchange: Exchange): Promise<Row> {
  const { definition, options, request, route, rows } = exchange
  const record = await options.find?.(request)
  if (!record) throw new RecordNotFound(definition.name)
  requireOwn(exchange, 'find', record)
  await rows.admit(route.action, record)
  return record
}

/**
 * The most links of a many-to-many to load. JSON and an action of the app's own get all, and its views and steps as
 * many as preloading gives.
 */
export function maxLinksOf(exchange: Exchange): number | undefined {
  const { visit, place, route } = exchange
  const loadsAll =
    prefersJson(visit.request) ||
    !isStandard(visit, place, route.action) ||
    visit.server.app.options.autoPreload === false
  if (loadsAll) return undefined
  return readsWholeRecords(exchange) ? maxPreloadedRows : maxListedRecords
}

/** Loads what pages and JSON read: what the schema refers to, and the `include` option. */
export async function withAssociations(exchange: Exchange, record: Row): Promise<Row> {
  const { definition, options, route, visit } = exchange
  await loadForSchema(visit.access, definition, [record], {
    chosen: true,
    maxLinks: () => maxLinksOf(exchange),
    maySkip: () => ['edit', 'update', 'destroy'].includes(route.action) && !readsWholeRecords(exchange),
  })
  await loadAssociations(visit.access, definition, [record], options.include)
  return record
}

/** The record of an action on one record. It answers 404 or 403 unless the user may run the action on it. */
export async function findRecord(exchange: Exchange): Promise<Row> {
  const record = await (exchange.options.find ? findByStep : findByRoute)(exchange)
  exchange.visit.screening.admit(record)
  return withAssociations(exchange, record)
}

/** The foreign keys that a link to the new form asks for, as in `?book[author_id]=3`. They only fill its controls. */
function presetKeys({ definition, route, place, visit }: Exchange): Row {
  const asked =
    route.action === 'new' && submittedValue(visit.query, visit.site.inflector.singular(place.resource))
  const keys = [...(asked ? definition.associations.values() : [])].flatMap(({ kind, foreignKey }) => {
    const [field, sent] = [definition.fields.get(foreignKey), submittedValue(asked, foreignKey)]
    const reading = kind === 'belongsTo' && field && typeof sent === 'string' && readText(sent, field, 'en')
    return reading && 'value' in reading ? [[foreignKey, reading.value]] : []
  })
  return Object.fromEntries(keys)
}

export async function buildRecord(exchange: Exchange): Promise<Row> {
  const { definition, options, request, fixed } = exchange
  const record = options.build ? await options.build(request) : newRecord(definition)
  requireOwn(exchange, 'build', record)
  const preset = { ...presetKeys(exchange), ...fixed }
  Object.assign(record, preset)
  for (const { kind, name, foreignKey } of definition.associations.values()) {
    if (kind === 'belongsTo' && Object.hasOwn(preset, foreignKey)) delete record[name]
  }
  return withAssociations(exchange, record)
}
