import type { Field } from '../../../../views-runtime/fields/field.js'
import { associationThrough, type ModelDescription } from '../../../../views-runtime/records/model.js'
import { member, property } from '../../code/expressions.js'
import { findModelFile } from '../../code/model-file.js'
import { quote } from '../../code/quote.js'
import { plainTypes } from './field-types.js'
import { migrationOf } from './migrations.js'

/** A row that a test creates before its own, which refers to it. */
export interface SampleRow {
  readonly resource: string
  readonly model: string
  readonly path: string
  readonly variable: string
  /** Each as a property of an object literal. */
  readonly values: readonly string[]
}

const samplesByKind: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Object.entries(plainTypes).map(([name, { samples }]) => [name, samples[0]])),
  uri: plainTypes.url.samples[0],
  uuid: quote('0b9f6f3e-5c1d-4a7b-9e2f-3d4c5b6a7f80'),
  number: '1',
  bigint: '1n',
  time: quote('14:30'),
  array: '[]',
}

function sampleOf({
  type,
  format = type,
  choices,
  min,
  minLength = 0,
  maxLength,
}: Field): string | undefined {
  const [choice = min] = choices ?? []
  if (choice !== undefined) return typeof choice === 'string' ? quote(choice) : String(choice)
  if (type === 'string' && samplesByKind[format] === samplesByKind.string)
    return quote('First'.padEnd(minLength, 't').slice(0, maxLength))
  return type === 'file' ? `new File(['First'], 'first.txt')` : (samplesByKind[format] ?? samplesByKind[type])
}

/**
 * A row for each model, after those that it needs itself. Undefined where a test cannot have them: its database has
 * only the tables that migrations create.
 */
export function sampleRows(models: readonly ModelDescription[]): SampleRow[] | undefined {
  const rows = new Map<ModelDescription, SampleRow | undefined>()

  function sampleFor(owner: ModelDescription, name: string, field: Field): string | undefined {
    const association = associationThrough(owner, name)
    if (!association) return sampleOf(field)
    const parent = rowOf(association.target)
    return parent && member(parent.variable, association.references)
  }

  function rowOf(description: ModelDescription): SampleRow | undefined {
    if (rows.has(description)) return rows.get(description)
    // Models that need each other find this, and get no row.
    rows.set(description, undefined)
    const file = findModelFile(description.name)
    if (!file?.table || !migrationOf(file.table)) return undefined
    const values: string[] = []
    for (const [name, field] of description.schema.fields ?? []) {
      if (field.optional || !description.takes(name, false)) continue
      const value = sampleFor(description, name, field)
      if (value === undefined) return undefined
      values.push(`${property(name)}: ${value}`)
    }
    const { model, path } = file
    const row = { resource: description.name, model, path, variable: `some${model}`, values }
    rows.delete(description)
    rows.set(description, row)
    return row
  }

  return models.every(rowOf) ? ([...rows.values()] as SampleRow[]) : undefined
}
