import { isDeepStrictEqual } from 'node:util'
import { keyText } from '../../../views-runtime/records/key.js'
import { isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { AmbiguousKey, RecordNotFound } from '../errors.js'
import { nestingParents } from '../foreign-keys.js'
import { whereRecord } from '../reading/keys.js'
import { read } from '../reading/read.js'
import { isStored, storedValues } from '../records.js'
import { Refusal, StaleWriteError } from '../refusal.js'
import { knownFacts, tableFacts } from '../table-facts.js'
import { system } from '../viewer.js'
import { isValue } from '../where.js'
import type { Change, NestedChanges, Writer } from './change.js'

// The first half of a write: lock the rows, ask the rules about them, and find out what really changes.

/** A change whose rows are locked, less what would change nothing. */
export interface LockedChange {
  readonly change: Change
  /** The record as it is now. Undefined for a new one. */
  readonly before: Row | undefined
  /** The columns that differ from it. Undefined where it is to be deleted. */
  readonly values: Row | undefined
  readonly nested: readonly { readonly association: Association; readonly row: LockedChange }[]
}

/** A record's row as it is now, which nobody else can change until the transaction ends. Undefined where it is gone. */
export async function lockRow(
  definition: Definition,
  record: Row,
  forDelete = false,
): Promise<Row | undefined> {
  const row = read(system, definition).trashed('with').where(whereRecord(definition, record))
  const locked = await row.records({ lock: true, forDelete })
  // Row-level security keeps a lock from seeing a row that may be read but not updated.
  const found = locked.length > 0 ? locked : await row.records()
  if (found.length > 1) throw new AmbiguousKey(definition.name, found.length, definition.key.join(', '))
  return found[0]
}

/**
 * Locks the record that a write is about, after the parents that nest it. Their forms lock in that order too, so the two
 * cannot deadlock, and a rule or a hook finds the parent as it will stay.
 */
export async function lockRecord(
  definition: Definition,
  record: Row,
  forDelete = false,
): Promise<Row | undefined> {
  await lockParents(definition, [record])
  return lockRow(definition, record, forDelete)
}

export async function lockParents(definition: Definition, rows: readonly Row[]): Promise<void> {
  for (const { target, foreignKey, references } of nestingParents(definition)) {
    const keys = rows.map((row) => row[foreignKey]).filter(isValue)
    if (keys.length > 0 && target.store.database === definition.store.database)
      await read(system, target)
        .trashed('with')
        .where([isAmong(references, keys)])
        .rows({ only: [references], lock: true })
  }
}

export function changesNothing({ before, values, nested }: LockedChange): boolean {
  return before !== undefined && values !== undefined && Object.keys(values).length + nested.length === 0
}

/** Whether a column's new value was worked out from the old one, or typed by someone who saw that. */
function buildsOnOldValue({ definition, edit }: Change, column: string): boolean {
  return edit !== undefined || definition.attachments.has(column) || definition.translated.has(column)
}

/** The columns that a change means to write. A value that only repeats what was read must not undo another's write. */
function intendedValues(change: Change): Row | undefined {
  const { definition, record, values, sent = [], set = {} } = change
  const asRead = storedValues(record)
  const isMeant = (name: string): boolean =>
    (sent.includes(name) || name in set) && !buildsOnOldValue(change, name)
  const entries = Object.entries(values ?? {}).filter(
    ([name, value]) =>
      value !== undefined &&
      !knownFacts(definition)?.generated.has(name) &&
      (!asRead || isMeant(name) || !isDeepStrictEqual(asRead[name], value)),
  )
  return values && Object.fromEntries(entries)
}

function asksNothing(change: Change): boolean {
  const values = intendedValues(change)
  const isSame = isStored(change.record) && values !== undefined && Object.keys(values).length === 0
  return isSame && change.nested.every(({ changes }) => changes.every(asksNothing))
}

async function requireAsRead({ change, before, values }: LockedChange): Promise<void> {
  const { lockVersion } = await tableFacts(change.definition)
  const [asRead, now] = [storedValues(change.record), before && storedValues(before)]
  if (!asRead || !now) return
  if (lockVersion && String(change.record[lockVersion]) !== String(now[lockVersion]))
    throw new Refusal('', 'stale')
  const isOvertaken = (name: string): boolean =>
    buildsOnOldValue(change, name) && !isDeepStrictEqual(now[name], asRead[name])
  if (Object.keys(values ?? {}).some(isOvertaken)) throw new StaleWriteError()
}

/** Without the links that exist already, such as those that another request has just added. */
async function withoutExistingLinks(
  { association, changes, links }: NestedChanges,
  owner: Row | undefined,
): Promise<readonly Change[]> {
  if (!links?.added.length || !owner) return changes
  const { target, foreignKey, references } = association
  const existing = await read(system, target, association)
    .where([isAmong(foreignKey, [owner[references]]), isAmong(links.column, links.added)])
    .rows({ only: [links.column] })
  const linked = new Set(existing.map((link) => keyText(link[links.column])))
  return changes.filter(({ record }) => isStored(record) || !linked.has(keyText(record[links.column])))
}

async function lockNested(
  writer: Writer,
  change: Change,
  { kind, foreignKey, references }: Association,
  owner: Row | undefined,
): Promise<LockedChange | undefined> {
  const { definition, record, values } = change
  if (!isStored(record)) return withRows(writer, change, undefined)
  if (asksNothing(change)) return undefined
  const before = await lockRow(definition, record, !values)
  if (!before && !values) return undefined
  const hasMoved =
    kind !== 'belongsTo' && owner && keyText(before?.[foreignKey]) !== keyText(owner[references])
  if (!before || hasMoved) throw new Refusal('', 'stale')
  const locked = await withRows(writer, change, before)
  if (changesNothing(locked)) return undefined
  await writer.checkLocked(change, before)
  await requireAsRead(locked)
  return locked
}

async function withRows(writer: Writer, change: Change, before: Row | undefined): Promise<LockedChange> {
  const nested: LockedChange['nested'][number][] = []
  for (const group of change.nested) {
    for (const each of await withoutExistingLinks(group, before)) {
      const row = await lockNested(writer, each, group.association, before)
      if (row) nested.push({ association: group.association, row })
    }
  }
  const now = before && storedValues(before)
  const intended = intendedValues(change)
  const differing = Object.entries(intended ?? {}).filter(
    ([name, value]) => !now || !isDeepStrictEqual(now[name], value),
  )
  return { change, before, values: intended && Object.fromEntries(differing), nested }
}

/** The record of a save is locked and asked about even where nothing changes, since the steps that follow may write. */
export async function lockChange(writer: Writer, change: Change): Promise<LockedChange> {
  const { definition, record, values = {} } = change
  await lockParents(definition, [record, values])
  if (!isStored(record)) return withRows(writer, change, undefined)
  const before = await lockRow(definition, record)
  if (!before) throw new RecordNotFound(definition.name)
  await writer.checkLocked(change, before)
  const locked = await withRows(writer, change, before)
  if (!changesNothing(locked)) await requireAsRead(locked)
  return locked
}
