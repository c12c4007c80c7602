import { stringify } from 'yaml'
import { humanize } from '../../../../views-runtime/words/inflector.js'
import { list, member } from '../../code/expressions.js'
import { importLine } from '../../code/import-line.js'
import type { GeneratedNames } from '../../code/resource-names.js'
import type { FieldArgument } from './fields.js'
import type { SampleRow } from './sample-rows.js'

export function controllerTemplate({ singular, model }: GeneratedNames, hasBulkRoute: boolean): string {
  return `import { resourceController } from 'magic-resource'
import { ${model} } from '../../models/${singular}.js'

export default resourceController(${model}, {
  csv: true,${hasBulkRoute ? "\n  bulkActions: ['destroy']," : ''}
})
`
}

export function textsTemplate(
  { resource, singular }: GeneratedNames,
  fields: readonly FieldArgument[],
  language: string,
): string {
  const texts = {
    name_singular: humanize(singular),
    name_plural: humanize(resource),
    ...Object.fromEntries(fields.map(({ name }) => [`label_${name}`, humanize(name)])),
  }
  return stringify({ [language]: { [resource]: texts } })
}

export function literal(properties: readonly string[]): string {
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

/** Without fields, as for a model that was there before, it can only ask for the pages that need no record. */
export function testTemplate(
  { resource, singular, model }: GeneratedNames,
  fields: readonly FieldArgument[],
  parents: readonly SampleRow[],
  path: string,
  appModule: string,
): string {
  const models = fields.length > 0 ? [...parents, { model, path: `app/models/${singular}.ts` }] : []
  const imports = models.map((each) => `${importLine(each.model, each.path, 'test/any.ts')}\n`)
  const head = `import assert from 'node:assert/strict'
import { test } from 'node:test'
${imports.sort().join('')}import { buildApp } from '${appModule}'

test('${path} has a list and a form', async () => {
  const app = await buildApp()
  assert.equal((await app.inject('${path}')).statusCode, 200)
  assert.equal((await app.inject('${path}/new')).statusCode, 200)
})
`
  if (fields.length === 0) return head
  const values = (index: 0 | 1): string =>
    literal(
      fields.filter(({ isAttachment }) => !isAttachment).map((field) => sampleSource(field, parents, index)),
    )
  const creations = parents.map(
    (row) => `  const ${row.variable} = await ${row.model}.create(${literal(row.values)})\n`,
  )
  const difference =
    values(0) === values(1) ? '' : '\n  assert.notEqual((await app.inject(url)).body, shown.body)'
  return `${head}
test('${humanize(resource).toLowerCase()} can be created, changed and deleted', async () => {
  const app = await buildApp()
${creations.join('')}  const others = await ${model}.count()

  const first = ${values(0)}
  const created = await app.inject({ method: 'POST', url: '${path}', payload: { ${singular}: first } })
  assert.equal(created.statusCode, 303)
  assert.equal(await ${model}.count(), others + 1)
  const url = String(created.headers.location)
  const shown = await app.inject(url)
  assert.equal(shown.statusCode, 200)

  const second = ${values(1)}
  const changed = await app.inject({ method: 'PATCH', url, payload: { ${singular}: second } })
  assert.equal(changed.statusCode, 303)${difference}

  await app.inject({ method: 'DELETE', url })
  assert.equal(await ${model}.count(), others)
})
`
}
