import { stringify } from 'yaml'
import { humanize } from '../../../views-runtime/inflector.js'
import type { Field } from '../generators/fields.js'
import type { ResourceNames } from '../generators/resource-names.js'

export function controllerTemplate({ singular, model }: ResourceNames): string {
  return `import { resourceController } from 'magic-resource'
import { ${model} } from '../../models/${singular}.js'

export default resourceController(${model})
`
}

export function textsTemplate(
  { resource, singular }: ResourceNames,
  fields: readonly Field[],
  language: string,
): string {
  const texts = {
    name_singular: humanize(singular),
    name_plural: humanize(resource),
    ...Object.fromEntries(fields.map(({ name }) => [`label_${name}`, humanize(name)])),
  }
  return stringify({ [language]: { [resource]: texts } })
}

/** Without fields, as for a model that was there before, it can only ask for the pages that need no record. */
export function testTemplate(
  { resource, singular, model }: ResourceNames,
  fields: readonly Field[],
  path: string,
  appModule: string,
): string {
  const head = `import assert from 'node:assert/strict'
import { test } from 'node:test'
${fields.length > 0 ? `import { ${model} } from '../app/models/${singular}.js'\n` : ''}import { buildApp } from '${appModule}'

test('${path} has a list and a form', async () => {
  const app = await buildApp()
  assert.equal((await app.inject('${path}')).statusCode, 200)
  assert.equal((await app.inject('${path}/new')).statusCode, 200)
})
`
  if (fields.length === 0) return head
  const values = (index: 0 | 1): string =>
    `{ ${fields.map(({ name, samples }) => `${name}: '${samples[index]}'`).join(', ')} }`
  return `${head}
test('${humanize(resource).toLowerCase()} can be created, changed and deleted', async () => {
  const app = await buildApp()

  const first = ${values(0)}
  const created = await app.inject({ method: 'POST', url: '${path}', payload: { ${singular}: first } })
  assert.equal(created.statusCode, 303)
  assert.equal(await ${model}.count(), 1)
  const url = String(created.headers.location)
  const shown = await app.inject(url)
  assert.equal(shown.statusCode, 200)

  const second = ${values(1)}
  const changed = await app.inject({ method: 'PATCH', url, payload: { ${singular}: second } })
  assert.equal(changed.statusCode, 303)
  assert.notEqual((await app.inject(url)).body, shown.body)

  await app.inject({ method: 'DELETE', url })
  assert.equal(await ${model}.count(), 0)
})
`
}
