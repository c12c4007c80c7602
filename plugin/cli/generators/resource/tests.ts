import { existsSync } from 'node:fs'
import type { Field } from '../../../../views-runtime/fields/field.js'
import { associationThrough, type ModelDescription } from '../../../../views-runtime/records/model.js'
import { humanize } from '../../../../views-runtime/words/inflector.js'
import { importLine, list, member, property, quote } from '../../code/expressions.js'
import { findModelFile } from '../../code/model-file.js'
import type { GeneratedNames } from '../../code/names.js'
import { type Files, readIfExists } from '../../code/write-files.js'
import { template } from '../../project/package-files.js'
import { type FieldArgument, plainTypes } from './fields.js'
import { migrationOf } from './migrations.js'

/**
 * The module from which a file in test/ imports `buildApp`, and the files that this takes.
 * Undefined where the project's own set-up might let a test write to its real database.
 */
export function appForTests(): { module: string; files: Files } | undefined {
  if (!readIfExists('db/database.ts').includes(':memory:')) return undefined
  if (existsSync('test/signed-in-app.ts')) return { module: './signed-in-app.js', files: {} }
  if (existsSync('test/build-app.ts')) return { module: './build-app.js', files: {} }
  const own = ['app', 'build-app'].find((name) => readIfExists(`${name}.ts`).includes('function buildApp()'))
  return own
    ? { module: `../${own}.js`, files: {} }
    : { module: './build-app.js', files: { 'test/build-app.ts': template('app/test/build-app.ts') } }
}

/** A row that a test creates before its own, which refers to it. */
interface SampleRow {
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
    // This marks the model as in progress, so that a cycle of required references ends without a row.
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

export function objectSource(properties: readonly string[]): string {
  return properties.length > 0 ? list('{', properties, '}').replaceAll('\n', '\n  ') : '{}'
}

/** A field as a property of a request's JSON. A reference to the model itself stays empty. */
export function sampleSource(
  { name, samples, association }: FieldArgument,
  parents: readonly SampleRow[],
  index: 0 | 1,
): string {
  if (!association) return `${name}: ${samples[index]}`
  const row = parents.find(({ resource }) => resource === association.parent.resource)
  return `${name}: ${row ? `String(${member(row.variable, association.parent.key)})` : 'null'}`
}

/** The import lines of some models, for a file in test/. */
export function importsSource(models: readonly Pick<SampleRow, 'model' | 'path'>[]): string {
  return models
    .map(({ model, path }) => `${importLine(model, path, 'test/any.ts')}\n`)
    .sort()
    .join('')
}

/** A row that exists is used again, so that all rows of a test belong to the tenant of its user. */
export function parentsSource(parents: readonly SampleRow[]): string {
  return parents
    .map(
      ({ variable, model, values }) =>
        `  const ${variable} = (await ${model}.findBy({})) ?? (await ${model}.create(${objectSource(values)}))\n`,
    )
    .join('')
}

/** Without fields, as for a model that was there before, it can only ask for the pages that need no record. */
export function testSource(
  { resource, singular, model }: GeneratedNames,
  fields: readonly FieldArgument[],
  parents: readonly SampleRow[],
  path: string,
  appModule: string,
): string {
  const places = { "'/books": `'${path}`, '../app.js': appModule }
  if (fields.length === 0) return template('resource/pages.test.ts', places)
  const sent = fields.filter(({ isAttachment }) => !isAttachment)
  const values = (index: 0 | 1): string =>
    objectSource(sent.map((field) => sampleSource(field, parents, index)))
  return template('resource/writes.test.ts', {
    ...places,
    "import { Book } from '../app/models/book.js'\n": importsSource([
      ...parents,
      { model, path: `app/models/${singular}.ts` },
    ]),
    'books can': `${humanize(resource).toLowerCase()} can`,
    '  const others': `${parentsSource(parents)}  const others`,
    'Book.': `${model}.`,
    '{ book:': `{ ${singular}:`,
    "{ title: 'First' }": values(0),
    "{ title: 'Second' }": values(1),
    ...(values(0) === values(1) && { '  assert.notEqual((await app.inject(url)).body, shown.body)\n': '' }),
  })
}
