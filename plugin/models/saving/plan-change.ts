import type { Field } from '../../../views-runtime/schema/field.js'
import { pathBelow } from '../../../views-runtime/schema/read-input.js'
import {
  isRemoved,
  isSubmitted,
  submittedId,
  submittedList,
  submittedValue,
} from '../../../views-runtime/schema/submitted.js'
import { type Definition, type NestedAssociation, nestedAssociations } from '../definition.js'
import { InvalidModel } from '../errors.js'
import { isStored, newRecord } from '../records.js'
import type { Row } from '../store.js'
import { tableFacts } from '../table-facts.js'
import { savedRows } from './complete-input.js'
import { Refusal } from './refusal.js'

/** A record in a form. */
interface Place {
  readonly definition: Definition
  /** What the form may write to it. */
  readonly fields: ReadonlyMap<string, Field>
  /** Where its errors go. */
  readonly path: string
  readonly record: Row
}

/** What is to be written to a record, and to the rows nested in it. */
export interface Change extends Place {
  /** Undefined where the record is to be deleted. */
  readonly values?: Row
  readonly nested: readonly { readonly association: NestedAssociation; readonly changes: readonly Change[] }[]
}

/** A form holds the version that its record had when the form was made. */
export async function checkVersion({ definition, record }: Place, input: unknown): Promise<void> {
  const { lockVersion } = await tableFacts(definition)
  if (!lockVersion || !isStored(record)) return
  const sent = submittedValue(input, lockVersion) ?? submittedValue(input, 'lock_version') ?? ''
  if (sent === '') return
  if (typeof sent === 'object' || String(sent) !== String(record[lockVersion] ?? 0))
    throw new Refusal('', 'stale')
}

async function planRows(
  owner: Place,
  association: NestedAssociation,
  rows: readonly Row[],
  input: unknown,
): Promise<Change[]> {
  const { name, target, fields } = association
  const path = pathBelow(owner.path, name)
  const saved = savedRows(owner.record, name)
  // Parsing drops the rows that were added and removed again, but the paths of errors count them.
  const sent = [...submittedList(input).entries()].filter(
    ([, row]) => row !== '' && !(isRemoved(row) && submittedId(row) === undefined),
  )
  const changes: Change[] = []
  for (const [position, row] of rows.entries()) {
    const [index, rowInput] = sent[position] ?? [position]
    const id = submittedId(row) ?? (typeof row.id === 'bigint' ? String(row.id) : undefined)
    const record = id === undefined ? newRecord(target) : saved.get(id)
    if (!record) throw new Refusal(path, 'unknown_row')
    saved.delete(id)
    const place = { definition: target, fields, path: pathBelow(path, index), record }
    await checkVersion(place, rowInput)
    changes.push(row._destroy === true ? { ...place, nested: [] } : await planChange(place, row, rowInput))
  }
  return changes
}

async function planOwner(
  owner: Place,
  { name, target, fields }: NestedAssociation,
  value: Row,
  input: unknown,
): Promise<Change> {
  const path = pathBelow(owner.path, name)
  const [saved] = savedRows(owner.record, name).values()
  if (!saved && value.id !== undefined) throw new Refusal(path, 'unknown_row')
  const place = { definition: target, fields, path, record: saved ?? newRecord(target) }
  await checkVersion(place, input)
  return planChange(place, value, input)
}

/** An object in one column keeps the keys that were not sent, as a record keeps its columns. */
function merged(stored: unknown, value: unknown, field: Field | undefined): unknown {
  if (!field?.fields || !isSubmitted(stored) || !isSubmitted(value)) return value
  const sent = Object.entries(value).map(([name, item]) => [
    name,
    merged(stored[name], item, field.fields?.get(name)),
  ])
  const all = Object.entries({ ...stored, ...Object.fromEntries(sent) })
  return Object.fromEntries(all.filter(([, item]) => item !== undefined))
}

/** Splits a valid value into the columns of each record that it touches. Writes nothing. */
export async function planChange(place: Place, value: Row, input: unknown): Promise<Change> {
  const { definition, fields, record } = place
  const { lockVersion = 'lock_version' } = await tableFacts(definition)
  const { _destroy, [lockVersion]: _version, ...all } = value
  const own = Object.fromEntries(
    Object.entries(all).filter(
      ([name]) => definition.takes(name, isStored(record)) && (name !== 'id' || place.path === ''),
    ),
  )
  const nested: Change['nested'][number][] = []

  for (const association of nestedAssociations(definition, fields)) {
    const { name, kind, foreignKey } = association
    if (!(name in own)) continue
    const [rows, sent] = [own[name], submittedValue(input, name)]
    delete own[name]
    if (kind === 'hasMany')
      nested.push({ association, changes: await planRows(place, association, (rows ?? []) as Row[], sent) })
    else if (rows)
      nested.push({ association, changes: [await planOwner(place, association, rows as Row, sent)] })
    else if (sent !== undefined) own[foreignKey] = null
  }

  // An emptied field is cleared. In a new record it is left to the column's default.
  const values = Object.entries(own).map(([name, item]) => [
    name,
    isStored(record) ? (merged(record[name], item, fields.get(name)) ?? null) : item,
  ])
  return { ...place, values: Object.fromEntries(values), nested }
}

/** Runs each record's `beforeSave`. That happens outside the transaction, which a slow hash would hold up. */
export async function prepareChange(change: Change): Promise<Change> {
  const { beforeSave } = change.definition.options
  const values = change.values && beforeSave ? await beforeSave(change.values, change.record) : change.values
  if (change.values && (typeof values !== 'object' || values === null)) {
    throw new InvalidModel(change.definition.name, 'its beforeSave must return the values to write.')
  }
  const nested: Change['nested'][number][] = []
  for (const { association, changes } of change.nested) {
    const prepared: Change[] = []
    for (const row of changes) prepared.push(await prepareChange(row))
    nested.push({ association, changes: prepared })
  }
  return { ...change, values, nested }
}
