import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineController, defineRoutes, parseForm, R } from 'magic-resource'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { openForm, pageForm } from '../../support/page-form.js'

const schema = z.object({
  title: z.string().min(3),
  note: z.string().nullable(),
  rooms: z.array(z.object({ name: z.string().nullable(), area: z.int().default(1) })),
})

async function homeApp(t) {
  const home = { id: 1, title: 'x', note: '', rooms: [{ id: 7, name: '', area: null }] }
  const seen = []
  const controller = defineController({
    edit({ r }) {
      r.resource = home
      return r.renderPage('edit')
    },
    async update({ r }) {
      const { value, edits, errors } = await parseForm(schema, r.input, { record: home })
      seen.push({ value, edits, keys: Object.keys(r.input) })
      if (!errors) return 'saved'
      r.resource = { ...home, ...r.input, errors }
      return r.renderPage('edit', { status: 422 })
    },
  })
  const Edit = () => (
    <R.FormFor to="update" schema={schema}>
      {(f) => <f.Inputs />}
    </R.FormFor>
  )
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('homes', { only: ['edit', 'update'] })),
    controllers: { 'homes::crud': controller },
    views: { 'homes/crud/edit': Edit },
  })
  return { app, home, seen, page: await openForm(app, '/homes/1/edit') }
}

test('parseForm gives a hand-written controller only what was edited', async (t) => {
  const { page, seen } = await homeApp(t)
  await page.submit()
  await page.submit({ 'home[note]': 'n' })
  await page.submit({ 'home[rooms][0][area]': '5' })
  assert.deepEqual(
    seen.map(({ edits }) => edits),
    [{}, { note: 'n' }, { rooms: [{ id: 7, name: '', area: 5 }] }],
  )
  assert.deepEqual(seen[1].value, { title: 'x', note: 'n', rooms: [{ id: 7, name: '', area: null }] })
  assert.deepEqual(seen[0].keys, ['title', 'note', 'rooms'])
})

test('its form tells of a conflict and can be saved again, even where the record was filled from the input', async (t) => {
  const { app, home, page, seen } = await homeApp(t)
  home.note = 'theirs'
  const refused = await page.submit({ 'home[note]': 'mine' })
  assert.match(refused.body, /changed to “theirs”/)
  await pageForm(app, refused.body).submit()
  assert.deepEqual(seen.at(-1).edits, { note: 'mine' })
})

test('parseForm refuses the form of a saved record without that record, and takes other forms', async (t) => {
  const home = { id: 1, title: 'Loft' }
  const [own, rental] = [z.object({ title: z.string() }), z.object({ tenant: z.string() })]
  const parse =
    (schema) =>
    ({ r }) =>
      parseForm(schema, r.input)
  const show = ({ r }) => void Object.assign(r, { resource: home })
  const page = (to, schema) => () => (
    <R.FormFor to={to} schema={schema}>
      {(f) => <f.Inputs />}
    </R.FormFor>
  )
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources, post }) =>
      resources('homes', { except: ['index', 'destroy'] }, () => post('rent', { on: 'member' })),
    ),
    controllers: {
      'homes::crud': { show, edit: show, create: parse(own), update: parse(own), rent: parse(rental) },
    },
    views: {
      'homes/new': page('create', own),
      'homes/edit': page('update', own),
      'homes/show': page('rent', rental),
    },
  })
  const submit = async (url, values) => (await (await openForm(app, url)).submit(values)).body
  assert.match(await submit('/homes/1/edit', {}), /FST_MAGIC_MISSING_RECORD.*\{ record \}/s)
  assert.equal(await submit('/homes/new', { 'home[title]': 'Barn' }), '{"value":{"title":"Barn"}}')
  assert.equal(await submit('/homes/1', { 'home[tenant]': 'Ada' }), '{"value":{"tenant":"Ada"}}')
})
