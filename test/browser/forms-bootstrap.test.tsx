import assert from 'node:assert/strict'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseSearch, R } from 'magic-resource'
import { z } from 'zod'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { formApp } from '../views-runtime/forms/form-app.js'

const require = createRequire(import.meta.url)

/** A folder with nothing in it but the config file that the manual prints. */
function rootWithConfigOfManual(t) {
  const manual = readFileSync(new URL('../../docs/forms.md', import.meta.url), 'utf8')
  const [, block = ''] = /### Bootstrap 5\s+```ts\n(.*?)```/s.exec(manual) ?? []
  const root = mkdtempSync(join(tmpdir(), 'magic-bootstrap-'))
  t.after(() => rmSync(root, { recursive: true }))
  mkdirSync(join(root, 'config'))
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }')
  const plugin = new URL('../../plugin/index.ts', import.meta.url)
  writeFileSync(join(root, 'config/magic-resource.ts'), block.replace("'magic-resource'", `'${plugin}'`))
  return root
}

const schema = z.object({
  title: z.string(),
  kind: z.enum(['flat', 'house']),
  sold: z.boolean(),
  amenities: z.array(z.enum(['pool', 'lift'])),
  tags: z.array(z.string()),
  photo: z.file().optional(),
  rooms: z.array(z.object({ name: z.string() })),
})

const options = {
  record: {
    id: 1,
    tags: ['quiet'],
    rooms: [{ id: 2, name: 'Hall' }],
    errors: { title: ['is taken'], amenities: ['are too few'] },
  },
  locales: { en: { properties: { hint_title: 'As it appears in the list' } } },
  page: () => [
    <h1>Edit property</h1>,
    <R.FormFor to="save" schema={schema}>
      {(f) => [<f.Errors />, <f.Inputs />, <f.Input name="kind" as="radio" />, <f.Submit />]}
    </R.FormFor>,
    <R.Pagination search={parseSearch({ page: '2' }, { searchable: [] })} total={300} />,
  ],
}

async function accessibilityViolations(page) {
  await page.addScriptTag({ path: require.resolve('axe-core') })
  // Colours and sizes are the stylesheet's matter.
  const run = `axe.run({ rules: { 'color-contrast': { enabled: false }, 'target-size': { enabled: false } } })`
  const { violations } = await page.evaluate(run)
  return violations.map(({ id, nodes }) => [id, nodes[0].html])
}

browserTest('the Bootstrap type in the manual styles every part of a form', async (page, t) => {
  const app = await formApp(t, { ...options, root: rootWithConfigOfManual(t) })
  await page.goto(`${await listen(app)}/properties/1/edit`)
  await page.addStyleTag({ path: require.resolve('bootstrap/dist/css/bootstrap.css') })
  await page.addStyleTag({ content: '* { transition: none !important }' })
  const style = (selector, property) =>
    page
      .locator(selector)
      .first()
      .evaluate((each, name) => getComputedStyle(each).getPropertyValue(name), property)
  const [danger, primary] = ['rgb(220, 53, 69)', 'rgb(13, 110, 253)']

  assert.equal(await style('#property_title', 'border-top-color'), danger)
  assert.equal(await style('#property_title-error', 'color'), danger)
  assert.ok(await page.locator('#property_amenities-error').isVisible())
  assert.equal(await style('[type=submit]', 'background-color'), primary)
  assert.equal(await style('[aria-current]', 'background-color'), primary)
  const unstyled =
    ':is(input:not([type=hidden]), select, button):not(.form-control, .form-select, .form-check > .form-check-input, .btn)'
  await page.getByRole('button', { name: 'Add' }).click()
  assert.equal(await page.locator(unstyled).count(), 0)
  assert.equal(await page.evaluate('document.documentElement.scrollWidth > innerWidth'), false)
  assert.deepEqual(await accessibilityViolations(page), [])
})
