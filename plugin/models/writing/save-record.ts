import { isExact, markExact } from '../../../views-runtime/edits/input.js'
import { readForm } from '../../../views-runtime/edits/read-form.js'
import { sentNames } from '../../../views-runtime/edits/reading/sent-value.js'
import { shownKey, shownName, versionNames } from '../../../views-runtime/edits/shown.js'
import { isPlainListIn, isPlainObjectSchema } from '../../../views-runtime/fields/libraries.js'
import { isSubmitted, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { ChangedTable } from '../../stores/errors.js'
import { isRefusedWrite } from '../../stores/refused-write.js'
import type { Row } from '../../stores/store.js'
import { type Definition, definitionOf } from '../definition.js'
import { InvalidQuery, RecordNotFound } from '../errors.js'
import type { SaveOptions, SaveResult } from '../model.js'
import { maxPreloadedRows } from '../preloading/preloader.js'
import { whereRecord } from '../reading/keys.js'
import { loadAssociations, loadForSchema } from '../reading/load-associations.js'
import { read } from '../reading/read.js'
import { holds, isStored, ownColumns, withErrors } from '../records.js'
import { Refusal, StaleWriteError } from '../refusal.js'
import { tableFacts } from '../table-facts.js'
import { filtersOf, isValue } from '../where.js'
import { applyBeforeSave } from './before-save.js'
import { type Change, mapChanges, refusingAt, type Writer } from './change.js'
import { NewFiles } from './files.js'
import { KeptUploads } from './kept-uploads.js'
import { checkVersion, planChange, withTranslations } from './plan-change.js'
import { refusalFor, requireWritable, reread, transaction, writeChange } from './write.js'

// From what a form or a script has sent to a `Change`, and from the outcome of its write to a record with errors.

export interface SaveSteps extends SaveOptions<Row> {
  /** That of a form which names none. */
  readonly timeZone?: string
  /** Whether a form will show the errors, and can send the uploads' tickets. */
  readonly keepsUploads?: boolean
  /** The most links of one many-to-many that the record is given. Undefined for all. */
  readonly maxLinks?: number
  /** Sees the valid change before anything is written, and may throw. */
  readonly check?: (change: Change) => void | Promise<void>
  /** Ends after `check`, with the record as it was. Nothing is written, and no hook runs. */
  readonly isDryRun?: boolean
  /** Whether the saved record may be given without its nested rows and links. */
  readonly isBare?: boolean
  /** Sees the written record before any hook does, and whether any row has changed. It may throw to undo the save. */
  readonly verify?: (written: Row, isChanged: boolean) => Promise<void>
  /** Gets the saved record inside the transaction. It may write, or throw to undo the save. */
  readonly afterSave?: (saved: Row) => Promise<void>
}

/** With the refusal behind its errors, unless those come from the schema. */
type Outcome = SaveResult<Row> & { readonly refusal?: Refusal }

/** How often a save starts, where others keep writing the same columns. */
const attempts = 3

export async function saveRecord(
  writer: Writer,
  definition: Definition,
  record: Row,
  sent: unknown,
  steps: SaveSteps = {},
): Promise<Outcome> {
  if (definitionOf(record) !== definition)
    throw new InvalidQuery(
      definition.name,
      'it can save only its own records. Get one from its build() or find().',
    )
  await requireWritable(definition)
  const input = onlyFields(sent ?? {}, await writer.writableFields(record))
  const uploads = new KeptUploads(definition, input)

  async function tryInTurns(): Promise<Outcome> {
    let current = record
    for (let turn = 1; ; turn++) {
      try {
        if (turn === 1) await uploads.restore()
        return await attempt(writer, definition, current, input, steps)
      } catch (refusal) {
        const mayStartOver = refusal instanceof ChangedTable && !definition.store.isInTransaction()
        if (mayStartOver && turn < attempts) continue
        if (!(refusal instanceof Refusal)) throw refusal
        if (refusal.reason === 'stale' && isStored(record))
          current = await reload(writer, definition, record, steps)
        if (refusal instanceof StaleWriteError && turn < attempts) continue
        const errors = (await withTrashNamed(writer, refusal)).errorsIn(steps.locale ?? 'en')
        return { record: withErrors(definition, current, errors), errors, refusal }
      }
    }
  }

  let outcome: Outcome | undefined
  try {
    outcome = await tryInTurns()
    if (outcome.errors && steps.keepsUploads) await uploads.keep(outcome.errors)
    return outcome
  } finally {
    await uploads.close(outcome !== undefined && !outcome.errors)
  }
}

/** A user cannot see that a trashed record holds a value, so the message says it. */
async function withTrashNamed(writer: Writer, refusal: Refusal): Promise<Refusal> {
  const { definition, values = {} } = refusal.duplicate ?? {}
  const isComparable = Object.values(values).every(isValue)
  if (!definition?.options.softDelete || !isComparable) return refusal
  const holders = read(writer, definition).trashed('only').where(filtersOf(definition.name, values))
  return (await holders.count()) > 0 ? new Refusal(refusal.path, 'taken_in_trash') : refusal
}

/** The input without the fields that are not named. */
function onlyFields(input: unknown, names: readonly string[] | undefined): unknown {
  if (names === undefined || !isSubmitted(input)) return input
  const keys = [...names.flatMap(sentNames), ...versionNames, shownName, shownKey]
  const sent = Reflect.ownKeys(input).filter((key) => keys.includes(key))
  const kept = Object.fromEntries(sent.map((key) => [key, Reflect.get(input, key)]))
  if (isExact(input)) markExact(kept)
  return kept
}

/** Whether a model has code of its own that gets a record's nested rows in a save. */
function readsWholeRecords({ options }: Definition): boolean {
  return options.beforeSave !== undefined || !isPlainObjectSchema(options.schema)
}

/** A rule about a whole list needs all of it. `beforeSave` gets the record as a view would. */
function linksToValidate(
  { options }: Definition,
  field: string,
  { maxLinks }: SaveSteps,
): number | undefined {
  if (maxLinks === undefined || !isPlainListIn(options.schema, field)) return undefined
  return options.beforeSave ? maxPreloadedRows : maxLinks
}

async function attempt(
  writer: Writer,
  definition: Definition,
  record: Row,
  input: unknown,
  steps: SaveSteps,
): Promise<SaveResult<Row>> {
  const { locale, timeZone, set = {}, check } = steps
  const { fields, schemaFields, key, options } = definition
  const isSaved = isStored(record)
  const own = { definition, fields, path: '', record }
  // First, because the form that shows other errors would hold the new version, and hide the conflict.
  checkVersion(own, await tableFacts(definition), input)
  await loadForSchema(writer, definition, [record], {
    maySkip: (name) =>
      !readsWholeRecords(definition) && submittedValue(input, name) === undefined && !(name in set),
    maxLinks: (field) => linksToValidate(definition, field, steps),
  })

  const built = isSaved ? {} : ownColumns(definition, record)
  const saved = isSaved ? record : undefined
  const reading = await readForm(options.schema, input, {
    locale,
    timeZone,
    record: saved,
    model: definition,
    built,
    set,
  })
  if (reading.errors)
    return { record: withErrors(definition, record, reading.errors), errors: reading.errors }

  const asked = await planChange(own, reading.output as Row, reading.input, writer)
  const planned = await writer.confine({ ...asked, set })
  // The server's values for the schema's fields have gone through the schema. Its others go round it, and round `beforeSave`.
  const isUnvalidated = ([name]: [string, unknown]): boolean =>
    !schemaFields.has(name) || !definition.takes(name, isSaved) || name === 'id'
  const chosenKey = Object.entries(planned.values ?? {}).filter(([name]) => key.includes(name))
  const under = Object.fromEntries([...chosenKey, ...Object.entries(built).filter(isUnvalidated)])
  const over = Object.fromEntries(Object.entries(set).filter(isUnvalidated))
  const withServerValues = (change: Change): Change => ({
    ...change,
    values: { ...under, ...change.values, ...over },
  })
  await check?.(withServerValues(planned))
  if (steps.isDryRun) return { record }
  const prepared = await mapChanges(withServerValues(await applyBeforeSave(planned)), withTranslations)
  return { record: await commit(writer, prepared, steps) }
}

async function commit(
  writer: Writer,
  prepared: Change,
  { verify, afterSave, maxLinks, isBare }: SaveSteps,
): Promise<Row> {
  const { definition, record } = prepared
  const files = new NewFiles()
  let isCommitting = false
  try {
    const change = await files.store(prepared)
    return await transaction(definition, async () => {
      let saved = await writeChange(writer, change, verify)
      if (afterSave) {
        await refusingAt(change, () => afterSave(saved))
        saved = await reread(definition, saved)
      }
      if (!isBare)
        await loadForSchema(writer, definition, [saved], {
          maySkip: (name) => !holds(record, name),
          maxLinks: () => maxLinks,
        })
      files.keep(definition.store)
      isCommitting = true
      return saved
    })
  } catch (error) {
    // A commit whose answer is lost may have worked.
    if (!isCommitting || isRefusedWrite(error)) await files.discard()
    throw refusalFor(prepared, error)
  }
}

/** The record as it is now, with the associations that the old one had. */
async function reload(
  writer: Writer,
  definition: Definition,
  record: Row,
  { maxLinks }: SaveSteps,
): Promise<Row> {
  const current = await read(writer, definition).where(whereRecord(definition, record)).first()
  if (!current) throw new RecordNotFound(definition.name)
  await loadForSchema(writer, definition, [current], {
    maySkip: (name) => !holds(record, name),
    maxLinks: () => maxLinks,
  })
  const loaded = Object.keys(record).filter((name) => definition.associations.has(name))
  await loadAssociations(writer, definition, [current], loaded)
  return current
}
