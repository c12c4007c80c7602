import { readText } from '../../views-runtime/fields/values/read-text.js'
import { submittedValue } from '../../views-runtime/fields/values/submitted.js'
import { admitRecord, isAmongRows } from '../access/admit.js'
import { definitionOf } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { loadAssociations, loadForSchema } from '../models/reading/load-associations.js'
import { selectRecords } from '../models/reading/select-records.js'
import { whereParam } from '../models/reading/where-key.js'
import { newRecord } from '../models/records.js'
import type { Row } from '../stores/store.js'
import { InvalidResourceController, UnknownSingular } from './errors.js'
import type { Exchange } from './exchange.js'
import { isStandard } from './served.js'

function requireOwn({ definition }: Exchange, step: string, record: Row): void {
  if (definitionOf(record) === definition) return
  throw new InvalidResourceController(
    definition.name,
    `its ${step} must give a record of this model, as the model's ${step}() does.`,
  )
}

async function findByRoute({
  definition,
  options,
  request,
  route,
  filters,
  bounds,
}: Exchange): Promise<Row | undefined> {
  const { record, path } = route
  if (!record && !options.scope && filters.length === 0) throw new UnknownSingular(path, definition.name)
  const own = record ? whereParam(definition, record.field, request.params[record.param]) : []
  return (await selectRecords(definition, { where: [...bounds, ...own], limit: 1 }))[0]
}

async function findByStep(exchange: Exchange): Promise<Row | undefined> {
  const { definition, options, request, bounds } = exchange
  const record = await options.find?.(request)
  if (!record) return undefined
  requireOwn(exchange, 'find', record)
  return (await isAmongRows(definition, record, bounds)) ? record : undefined
}

/** Whether the record goes to code that cannot load what it reads: a step, an action of the app's, or a view without preloading. */
function isSeenByApp({ options, visit, place, route }: Exchange): boolean {
  if (visit.server.app.options.autoPreload === false) return true
  const steps = [options.assign, options.permit, options.collections, options.locals, options.afterSave]
  const later = [options.afterCommit, options.nextPath, options.serialize]
  return (
    [...steps, ...later].some((step) => typeof step === 'function') || !isStandard(visit, place, route.action)
  )
}

/** Loads what pages and JSON read: what the schema refers to, and the `include` option. */
export async function withAssociations(exchange: Exchange, record: Row): Promise<Row> {
  const { definition, options, route } = exchange
  const { sight } = exchange.visit
  await loadForSchema(definition, [record], {
    chosen: true,
    sight,
    spares: () => ['edit', 'update', 'destroy'].includes(route.action) && !isSeenByApp(exchange),
  })
  if (options.include) await loadAssociations(definition, [record], options.include, sight)
  return record
}

export async function findRecord(exchange: Exchange): Promise<Row> {
  const record = await (exchange.options.find ? findByStep(exchange) : findByRoute(exchange))
  if (!record) throw new RecordNotFound(exchange.definition.name)
  if (exchange.visit.access.isStrict) await admitRecord(exchange.visit, exchange.definition, record)
  return await withAssociations(exchange, record)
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
