import { type Field, unknownField } from '../../../views-runtime/fields/field.js'
import { keyOf } from '../../../views-runtime/records/key.js'
import { allowedRows, whereIfAny } from '../../access/allowed-rows.js'
import type { Rules } from '../../access/rules.js'
import type { Association, Definition } from '../../models/definition.js'
import { UnfilledColumn } from '../../models/errors.js'
import { criteriaOf, fixedValues } from '../../models/reading/criteria.js'
import { type RowSet, read } from '../../models/reading/read.js'
import { newRecord } from '../../models/records.js'
import { tableFacts } from '../../models/table-facts.js'
import { system } from '../../models/viewer.js'
import { systemWriter } from '../../models/writing/change.js'
import { saveRecord } from '../../models/writing/save-record.js'
import { servedAt } from '../../resource-controller/served.js'
import type { Row } from '../../stores/store.js'
import { Uncovered } from './outcome.js'
import { allowedRoutes, type Session } from './session.js'

/** How a record is to differ from a plain one of the user's. */
interface RecordTraits {
  /** Stands in each field of free text that has room for it. */
  readonly text?: string
  /** It need not lie in the user's scope. */
  readonly isForeign?: boolean
  readonly values?: Row
  /** The models whose records wait for this one. */
  readonly waiting?: readonly Definition[]
}

function rulesOf({ visit, place, definition: own }: Session, definition: Definition): Rules | undefined {
  return (definition === own ? servedAt(place)?.rules : undefined) ?? visit.access.rulesOf(definition)
}

/** The rows that are the user's, and the columns that all of those share. */
async function boundsOf(session: Session, definition: Definition): Promise<{ rows: RowSet; fixed: Row }> {
  const { access } = session.visit
  const rules = rulesOf(session, definition)
  const scope = await access
    .scopeOf(rules)
    .catch((error) =>
      Promise.reject(new Uncovered(`the scope of ${definition.name} fails for this user: ${error.message}`)),
    )
  const question = access.question(definition, rules)
  const ruled = question
    ? ['index', 'show', 'update', 'create'].map((action) =>
        fixedValues(definition, whereIfAny(question, action) ?? {}),
      )
    : []
  const allowed = question?.ability.where ? await allowedRows(question, ['index', 'show'], []) : []
  const criteria = [...(await access.scopeCriteria(definition, rules)), ...allowed]
  return {
    rows: read(
      access.viewerOf(definition, async () => criteria),
      definition,
    ),
    fixed: Object.assign({}, ...ruled, fixedValues(definition, scope)),
  }
}

export function isFreeText({ type, choices, format, patterned }: Field): boolean {
  return type === 'string' && !choices && !format && !patterned
}

/** A new record where one can be made, or else any that is the user's. */
async function parentFor(
  session: Session,
  target: Definition,
  { isForeign, waiting = [], values }: RecordTraits,
): Promise<Row | undefined> {
  const made = waiting.includes(target)
    ? undefined
    : await makeModelRecord(session, target, { isForeign, waiting, values }).catch(() => undefined)
  return made ?? (await boundsOf(session, target)).rows.first()
}

type Where = object | ((values: Row) => object)

/** By field, the `where` that the controller's `collections` gives. A step that needs a record or a parent gives none. */
async function choiceConditions(
  { place, visit, definition }: Session,
  of: Definition,
): Promise<Map<string, Where>> {
  const ask = async (): Promise<object | undefined> =>
    servedAt(place)?.options.collections?.(visit.request as never)
  const given = (of === definition && (await ask().catch(() => undefined))) || {}
  const narrowed = Object.entries(given).filter(([, each]) => !Array.isArray(each))
  return new Map(narrowed.map(([name, each]) => [name, each.where ?? each]))
}

/** Values for a model's fields, with a record for each that refers to one, and then the app's own. */
export async function valuesFor(
  session: Session,
  definition: Definition,
  traits: RecordTraits = {},
): Promise<Row> {
  const { samples, options, user } = session
  const fixed = traits.isForeign ? {} : (await boundsOf(session, definition)).fixed
  const given = { ...fixed, ...options.values?.[definition.name]?.(samples.next(), user), ...traits.values }
  const values: Row = {}
  for (const [name, field] of definition.schemaFields) {
    const isLeftOut =
      field.optional &&
      (field.type === 'file' || field.items?.type === 'file' || field.patterned || /pass/i.test(name))
    if (isLeftOut || !definition.takes(name, false) || (definition.key.includes(name) && field.optional))
      continue
    const takesText =
      traits.text &&
      isFreeText(field) &&
      !definition.key.includes(name) &&
      (field.maxLength ?? 99) >= traits.text.length + 4
    values[name] = takesText
      ? `${traits.text}${samples.next().toString(36)}`.padEnd(field.minLength ?? 0, 's')
      : samples.of(name, field)
  }
  const waiting = [...(traits.waiting ?? []), definition]
  const conditions = await choiceConditions(session, definition)
  async function choose({ target, foreignKey, references }: Association, holder: Row): Promise<unknown> {
    const where = conditions.get(foreignKey) ?? {}
    const needed = fixedValues(
      target,
      typeof where === 'function' ? where({ ...values, ...given, ...holder }) : where,
    )
    return (await parentFor(session, target, { ...traits, waiting, values: needed }))?.[references]
  }
  // A choice that depends on other fields comes after them, and so do nested rows.
  const turnOf = ({ kind, foreignKey }: Association): number =>
    kind === 'belongsTo' ? Number(typeof conditions.get(foreignKey) === 'function') : 2
  for (const association of [...definition.associations.values()].sort((a, b) => turnOf(a) - turnOf(b))) {
    const { kind, name, target, foreignKey } = association
    if (definition.schemaFields.has(name)) {
      // The rows of a nested model may refer to others in turn.
      const keys =
        kind === 'hasMany'
          ? [...target.associations.values()].filter(
              (each) => each.kind === 'belongsTo' && each.target !== definition,
            )
          : []
      for (const row of keys.length > 0 ? (values[name] as Row[]) : [])
        for (const key of keys.filter((each) => each.foreignKey in row))
          row[key.foreignKey] = await choose(key, row)
    } else if (kind === 'through') delete values[foreignKey]
    else if (kind === 'belongsTo' && !(foreignKey in given))
      values[foreignKey] = await choose(association, {})
    if (kind === 'through' && definition.schemaFields.has(foreignKey)) values[foreignKey] = []
  }
  return Object.fromEntries(
    Object.entries({ ...values, ...given }).filter(([, value]) => value !== undefined),
  )
}

async function makeModelRecord(session: Session, definition: Definition, traits: RecordTraits): Promise<Row> {
  const { name, schemaFields } = definition
  const { columns } = await tableFacts(definition)
  const { rows, fixed } = await boundsOf(session, definition)
  if (definition.isReadOnly || (!traits.isForeign && definition.key.every((column) => column in fixed))) {
    const record = await rows.first()
    if (record && definition.isReadOnly) return record
    throw new Uncovered(
      definition.isReadOnly
        ? `${name} can only be read, and has no row`
        : `this user has only one record of ${name}, which the tests leave alone`,
    )
  }
  // Whoever may only send a form, as a guest who signs up, never sees the record.
  const mayBeHidden =
    traits.isForeign ||
    (definition === session.definition &&
      !(await allowedRoutes(session)).some(({ action, record }) => record || action === 'index'))
  const unlisted = new Set<string>()
  let fault = ''
  // Another try has other values, in case one was taken.
  for (let attempt = 0; attempt < 3 + unlisted.size; attempt++) {
    const made = [...unlisted].map((column) => [
      column,
      session.samples.of(column, { ...unknownField, type: columns.get(column) ?? 'string' }),
    ])
    const values = { ...Object.fromEntries(made), ...(await valuesFor(session, definition, traits)) }
    const set = Object.fromEntries(
      Object.entries(values).filter(([column]) => !schemaFields.has(column) && columns.has(column)),
    )
    try {
      const { record, errors } = await saveRecord(systemWriter, definition, newRecord(definition), values, {
        set,
      })
      if (!errors && (mayBeHidden || (await rows.includes(record)))) return record
      fault = errors
        ? Object.entries(errors)
            .map(([path, [error]]) => `${path} ${typeof error === 'string' ? error : error?.message}`)
            .join('; ')
        : `${keyOf(record)} is hidden from this user`
    } catch (error) {
      if (!(error instanceof UnfilledColumn)) throw error
      unlisted.add(/"(.*?)"/.exec(error.message)?.[1] as string)
      fault = error.message
    }
  }
  throw new Uncovered(`no record of ${name} can be made (${fault}). Give values.${name}`)
}

/** A saved record of the session's resource. */
export async function makeRecord(session: Session, traits: RecordTraits = {}): Promise<Row> {
  const { options, place, definition, user } = session
  const own = options.records?.[place.resource]
  if (own) return (await own(user)) as Row
  if (!traits.isForeign && (await allowedRoutes(session)).length === 0)
    throw new Uncovered('the ability forbids every action')
  if (!definition)
    throw new Uncovered(`${place.resource} has no model. If it shows records, give records.${place.resource}`)
  return makeModelRecord(session, definition, traits)
}

/** The record that a nested route lies in: that of a record, or else a new one. */
export async function parentOf(
  session: Session,
  resource: string,
  record: Row | undefined,
  tie: { foreignKey: string; references: string } | undefined,
): Promise<Row> {
  const target = session.server.app.site.models.get(resource) as Definition | undefined
  if (!target) return makeRecord({ ...session, definition: undefined, place: { ...session.place, resource } })
  const key = tie && record?.[tie.foreignKey]
  const own =
    key === undefined || key === null
      ? undefined
      : await read(system, target)
          .where(await criteriaOf(system, target, { [tie?.references as string]: key }))
          .first()
  return own ?? makeModelRecord(session, target, {})
}
