import { parseForm } from '../../../views-runtime/schema/parse-form.js'
import { isSubmitted } from '../../../views-runtime/schema/submitted.js'
import { type Definition, definitionOf } from '../definition.js'
import { InvalidQuery, RecordNotFound } from '../errors.js'
import { loadAssociations, loadForSchema } from '../load-associations.js'
import type { SaveOptions, SaveResult } from '../model.js'
import { isStored, storedRecord, withErrors } from '../records.js'
import { selectRecords } from '../select-records.js'
import type { Row } from '../store.js'
import { whereRecord } from '../where-key.js'
import { requireWritable } from '../write-guards.js'
import { completeInput } from './complete-input.js'
import { type Change, checkVersion, planChange, prepareChange } from './plan-change.js'
import { Refusal } from './refusal.js'
import { withStandIns } from './with-stand-ins.js'
import { refusalFor, writeChange } from './write-change.js'

interface SaveSteps extends SaveOptions<Row> {
  /** Sees the valid change before anything is written, and may throw. */
  readonly check?: (change: Change) => void | Promise<void>
  /** Sees the saved record inside the transaction, and may throw to undo it. */
  readonly verify?: (saved: Row) => Promise<void>
}

/** A record's values without its associations. */
function columnsOf({ associations }: Definition, record: Row): Row {
  return Object.fromEntries(Object.entries(record).filter(([name]) => !associations.has(name)))
}

async function write(change: Change, verify: SaveSteps['verify']): Promise<Row> {
  const { definition } = change
  try {
    return await definition.store.transaction(async () => {
      const saved = storedRecord(definition, columnsOf(definition, await writeChange(change)))
      await verify?.(saved)
      await loadForSchema(definition, [saved])
      return saved
    })
  } catch (error) {
    throw refusalFor(change, error)
  }
}

async function attempt(
  definition: Definition,
  record: Row,
  input: unknown,
  steps: SaveSteps,
): Promise<SaveResult<Row>> {
  const { locale, set = {}, check, verify } = steps
  const { fields, options } = definition
  const place = { definition, fields, path: '', record }
  // First, because the form that shows other errors would hold the new version, and hide the conflict.
  await checkVersion(place, input)
  await loadForSchema(definition, [record])

  const built = isStored(record) ? {} : columnsOf(definition, record)
  const sent = completeInput(
    definition,
    fields,
    record,
    isSubmitted(input) ? { ...built, ...input, ...set } : input,
  )
  const current = isStored(record) ? withStandIns(definition, fields, record) : undefined
  const { value, errors } = await parseForm(options.schema, sent, { locale, record: current })
  if (errors) return { record: withErrors(definition, record, errors), errors }

  const planned = await planChange(place, value as Row, sent)
  const chosenId = fields.has('id') && !isStored(record) ? { id: (value as Row).id } : {}
  const unlisted = (values: Row): Row =>
    Object.fromEntries(Object.entries(values).filter(([name]) => !fields.has(name) || name === 'id'))
  const withServerValues = (change: Change): Change => ({
    ...change,
    values: { ...chosenId, ...unlisted(built), ...change.values, ...unlisted(set) },
  })
  await check?.(withServerValues(planned))
  return { record: await write(withServerValues(await prepareChange(planned)), verify) }
}

/** The record as it is now, with the associations that the old one had. */
async function reload(definition: Definition, record: Row): Promise<Row> {
  const [current] = await selectRecords(definition, { where: whereRecord(definition, record) })
  if (!current) throw new RecordNotFound(definition.name)
  await loadForSchema(definition, [current])
  await loadAssociations(
    definition,
    [current],
    Object.keys(record).filter((name) => definition.associations.has(name)),
  )
  return current
}

export async function saveRecord(
  definition: Definition,
  record: Row,
  input: unknown,
  steps: SaveSteps = {},
): Promise<SaveResult<Row>> {
  if (definitionOf(record) !== definition) {
    throw new InvalidQuery(
      definition.name,
      'it can save only its own records. Get one from its build() or find().',
    )
  }
  await requireWritable(definition)
  try {
    return await attempt(definition, record, input ?? {}, steps)
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    const errors = error.errorsIn(steps.locale ?? 'en')
    const shown = error.code === 'stale' && isStored(record) ? await reload(definition, record) : record
    return { record: withErrors(definition, shown, errors), errors }
  }
}
