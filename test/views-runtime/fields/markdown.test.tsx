import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineModel, defineRoutes, parseForm, R } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { openSqlite } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { openForm, pageForm } from '../../support/page-form.js'
import { itemsApp } from './types-app.js'

const markdown = z.string().meta({ format: 'markdown' })
const schema = z.object({ name: z.string().min(1), story: markdown })
const storyApp = (t, options = {}) => itemsApp(t, 'name text, story text', { schema }, options)
const preview = { 'item[_refresh]': 'item_story', 'item[story]': '**New**' }

async function rendering(t) {
  const { Item, get } = await storyApp(t)
  return async (story) => {
    const page = await get(`/items/${(await Item.create({ name: 'Tea', story })).id}`)
    return page.slice(page.indexOf('<div class="mr-markdown"'), page.indexOf('</dl>'))
  }
}

test('Markdown is formatted on its page, and stays as it was typed in JSON and files', async (t) => {
  const { Item, get } = await storyApp(t)
  await Item.create({ name: 'Tea', story: '**Green** [shop](/shop)' })
  assert.match(await get('/items/1'), /<strong>Green<\/strong> <a href="\/shop">shop<\/a>/)
  assert.equal(JSON.parse(await get('/items/1.json')).story, '**Green** [shop](/shop)')
  assert.match(await get('/items.csv'), /,\*\*Green\*\* /)
  assert.doesNotMatch(await get('/items'), /Green/)
  assert.equal(elements(await get('/items/new'), 'textarea')[0].required, undefined)
})

test('markup and links to scripts stay text, and no image is loaded', async (t) => {
  const render = await rendering(t)
  const stories = [
    '<script>alert(1)</script><img src=x onerror=alert(1)>',
    '[a](javascript:alert(1))',
    '[a](JaVa&#115;cript:alert(1))',
    '<javascript:alert(1)>',
    '![a](data:image/png;base64,AAAA)',
    '[a](vbscript:x) [b](file:///notes.txt)',
  ]
  for (const story of stories) {
    const tags = elements(await render(story), '*').map(({ tag }) => tag)
    assert.deepEqual(tags, ['html', 'head', 'body', 'div', 'p'], story)
  }
  assert.match(
    await render('![a "<b>](https://example.com/a.png)'),
    /<a href="https:\/\/example.com\/a.png">a &quot;&lt;b&gt;<\/a>/,
  )
})

test('a short text cannot make a huge page', async (t) => {
  const render = await rendering(t)
  const table = `${'|a'.repeat(250)}\n${'|-'.repeat(250)}\n${'b\n'.repeat(250)}\n`
  for (const story of [table.repeat(5), `[a]: /${'x'.repeat(5000)}\n\n${'[a] '.repeat(2000)}`])
    assert.ok((await render(story)).length < story.length * 10)
  assert.match(await render('a|b\n-|-\n1|2'), /<td>2<\/td>/)
})

test('a preview shows the form again with what was typed, without errors, and saves nothing', async (t) => {
  const { app, Item } = await storyApp(t)
  const draft = await (await openForm(app, '/items/new')).submit(preview)
  assert.deepEqual([draft.statusCode, text(draft.body, 'strong'), await Item.count()], [200, 'New', 0])
  assert.doesNotMatch(draft.body, /mr-error/)

  await Item.create({ name: 'Tea', story: 'Old' })
  const edit = await (await openForm(app, '/items/1/edit')).submit({ ...preview, 'item[name]': 'Mate' })
  assert.equal((await Item.find(1)).story, 'Old')
  await pageForm(app, edit.body).submit()
  assert.deepEqual({ ...(await Item.find(1)) }, { id: 1, name: 'Mate', story: '**New**' })
})

test('a nested row has a preview too, also inside its own _input_ partial', async (t) => {
  const database = openSqlite(t)
  await database.createTables({ steps: 'item_id integer, story text' })
  const step = z.object({ story: markdown })
  const Step = defineModel('steps', { schema: step, store: kyselyStore(database.db, 'steps') })
  const model = {
    schema: z.object({ name: z.string(), steps: z.array(step) }),
    hasMany: { steps: { model: () => Step, foreignKey: 'item_id' } },
  }
  const views = { 'steps/_input_story': ({ f }) => <f.Input name="story" rows={2} /> }
  const { app, Item } = await itemsApp(t, 'name text', model, { database, views })
  await Item.create({ name: 'Tea', steps: [{ story: 'Old' }] })
  const edit = await openForm(app, '/items/1/edit')
  const { body } = await edit.submit({ 'item[_refresh]': 'any', 'item[steps][0][story]': '**New**' })
  assert.deepEqual(
    [text(body, 'strong'), elements(body, 'textarea')[0].rows, (await Step.find(1)).story],
    ['New', '2', 'Old'],
  )
  await pageForm(app, body).submit()
  assert.equal((await Step.find(1)).story, '**New**')
})

test("a preview in an action's form does not run the action", async (t) => {
  const runs: unknown[] = []
  const { app, Item } = await storyApp(t, {
    routes: defineRoutes(({ resources, action }) => resources('items', () => action('tell'))),
    controller: {
      actions: {
        tell: { schema: z.object({ story: markdown }), run: (_request, _item, input) => runs.push(input) },
      },
    },
  })
  await Item.create({ name: 'Tea', story: '' })
  const page = await (await openForm(app, '/items/1/tell')).submit(preview)
  assert.deepEqual([text(page.body, 'strong'), runs], ['New', []])
  await pageForm(app, page.body).submit()
  assert.deepEqual(runs, [{ story: '**New**' }])
})

test('a hand-written action gets errors that are empty, and so shows the preview', async (t) => {
  const New = ({ errors }) => (
    <R.FormFor of={{}} to="items#create" schema={schema} errors={errors}>
      {(f) => <f.Inputs />}
    </R.FormFor>
  )
  async function create({ r }) {
    const { errors } = await parseForm(schema, r.input)
    return errors ? r.renderPage('new', { locals: { errors } }) : 'saved'
  }
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('items', { only: ['new', 'create'] })),
    controllers: { 'items::crud': { create } },
    views: { 'items/new': New },
  })
  const page = await (await openForm(app, '/items/new')).submit({ ...preview, 'item[name]': 'Tea' })
  assert.equal(text(page.body, 'strong'), 'New')
})
