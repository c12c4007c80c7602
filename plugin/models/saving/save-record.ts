import { readForm } from '../../../views-runtime/edits/read-form.js'
import { isPlainObjectSchema } from '../../../views-runtime/fields/libraries/is-plain-object.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { merged, picked } from '../../../views-runtime/objects.js'
import { isRefusedWrite } from '../../stores/refused-write.js'
import type { Row } from '../../stores/store.js'
import { type Definition, definitionOf } from '../definition.js'
import { InvalidQuery, RecordNotFound } from '../errors.js'
import type { SaveOptions, SaveResult } from '../model.js'
import { allRows, type Sight } from '../reading/joins.js'
import { loadAssociations, loadForSchema } from '../reading/load-associations.js'
import { selectRecords } from '../reading/select-records.js'
import { whereRecord } from '../reading/where-key.js'
import { holds, isStored, ownColumns, storedRecord, withErrors } from '../records.js'
import { tableFacts } from '../table-facts.js'
import type { Change, Watcher } from './change.js'
import { FileChanges } from './file-changes.js'
import { KeptUploads } from './kept-uploads.js'
import { checkVersion, planChange } from './plan-change.js'
import { withTranslations } from './plan-translations.js'
import { prepareChange } from './prepare-change.js'
import { Overtaken, Refusal } from './refusal.js'
import { refusalFor, writeChange } from './write-change.js'
import { requireWritable } from './write-guards.js'

interface SaveSteps extends SaveOptions<Row> {
  readonly sight?: Sight
  /** That of a form which names none. */
  readonly timeZone?: string
  /** Whether a form will show the errors, and can send the uploads' tickets. */
  readonly keepsUploads?: boolean
  /** May take from the change, or add to it. */
  readonly adapt?: (change: Change) => Promise<Change>
  readonly watch?: Watcher
  /** Sees the valid change before anything is written, and may throw. */
  readonly check?: (change: Change) => void | Promise<void>
  /** Sees the saved record inside the transaction, and may throw to undo it. */
  readonly verify?: (saved: Row) => Promise<void>
}

/** How often a save starts, where others keep writing the same columns. */
const attempts = 3

async function write(prepared: Change, { verify, sight, watch }: SaveSteps): Promise<Row> {
  const { definition } = prepared
  const mayHaveFiles = definition.attachments.size > 0 || prepared.nested.length > 0
  const files = mayHaveFiles ? new FileChanges() : undefined
  let isCommitting = false
  try {
    const change = files ? await files.store(prepared) : prepared
    return await definition.store.transaction(async () => {
      const saved = storedRecord(definition, ownColumns(definition, await writeChange(change, watch)))
      await verify?.(saved)
      await loadForSchema(definition, [saved], { sight, spares: (name) => !holds(prepared.record, name) })
      if (files) await files.settle(definition.store)
      isCommitting = true
      return saved
    })
  } catch (error) {
    // A commit whose answer is lost may have worked.
    if (!isCommitting || isRefusedWrite(error)) await files?.discard()
    throw refusalFor(prepared, error)
  }
}

async function attempt(
  definition: Definition,
  record: Row,
  input: unknown,
  steps: SaveSteps,
): Promise<SaveResult<Row>> {
  const { locale, set = {}, check, sight = allRows } = steps
  const { fields, schemaFields, key, options } = definition
  const isSaved = isStored(record)
  const own = { definition, fields, path: '', record }
  // First, because the form that shows other errors would hold the new version, and hide the conflict.
  checkVersion(own, await tableFacts(definition), input)
  const needsNoRows = !options.beforeSave && isPlainObjectSchema(options.schema)
  await loadForSchema(definition, [record], {
    sight,
    spares: (name) => needsNoRows && submittedValue(input, name) === undefined && !(name in set),
  })

  const built = isSaved ? {} : ownColumns(definition, record)
  const saved = isSaved ? record : undefined
  const reading = await readForm(options.schema, input, {
    locale,
    timeZone: steps.timeZone,
    record: saved,
    model: definition,
    built,
    set,
  })
  if (reading.errors)
    return { record: withErrors(definition, record, reading.errors), errors: reading.errors }

  const asked = await planChange(own, reading.output as Row, reading.input, sight)
  const planned = steps.adapt ? await steps.adapt(asked) : asked
  const chosenKey = picked(planned.values ?? {}, (name) => key.includes(name))
  const isServers = (name: string): boolean =>
    !schemaFields.has(name) || !definition.takes(name, isSaved) || name === 'id'
  const under = merged(chosenKey, picked(built, isServers))
  const over = picked(set, isServers)
  const withServerValues = (change: Change): Change => ({
    ...change,
    values: merged(under, change.values, over),
  })
  await check?.(withServerValues(planned))
  return { record: await write(withTranslations(withServerValues(await prepareChange(planned))), steps) }
}

/** The record as it is now, with the associations that the old one had. */
async function reload(definition: Definition, record: Row, sight: Sight | undefined): Promise<Row> {
  const [current] = await selectRecords(definition, { where: whereRecord(definition, record) })
  if (!current) throw new RecordNotFound(definition.name)
  await loadForSchema(definition, [current], { sight, spares: (name) => !holds(record, name) })
  await loadAssociations(
    definition,
    [current],
    Object.keys(record).filter((name) => definition.associations.has(name)),
    sight,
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
  const uploads = KeptUploads.of(definition, input)
  if (!uploads) return await saveInTurns(definition, record, input ?? {}, steps)
  let result: SaveResult<Row> | undefined
  try {
    result = await saveInTurns(definition, record, input, steps, uploads)
    if (result.errors && steps.keepsUploads) await uploads.keep(result.errors)
    return result
  } finally {
    await uploads.close(result !== undefined && !result.errors)
  }
}

async function saveInTurns(
  definition: Definition,
  record: Row,
  input: unknown,
  steps: SaveSteps,
  uploads?: KeptUploads,
): Promise<SaveResult<Row>> {
  let current = record
  for (let turn = 1; ; turn++) {
    try {
      if (turn === 1 && uploads) await uploads.restore()
      return await attempt(definition, current, input, steps)
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      if (error.code === 'stale' && isStored(record)) current = await reload(definition, record, steps.sight)
      if (error instanceof Overtaken && turn < attempts) continue
      const errors = error.errorsIn(steps.locale ?? 'en')
      return { record: withErrors(definition, current, errors), errors }
    }
  }
}
