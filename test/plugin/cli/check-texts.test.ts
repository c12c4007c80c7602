import assert from 'node:assert/strict'
import { test } from 'node:test'
import { routesFile, scratchApp, tsconfig, viewFile } from '../../support/scratch-app.js'

async function check(t, view: string, files: Record<string, string>): Promise<string[]> {
  const { stdout } = await scratchApp(t, {
    'tsconfig.json': tsconfig,
    'config/routes.ts': routesFile(`resources('books', { only: 'index' })`),
    'app/views/books/index.tsx': viewFile(view),
    ...files,
  }).cli('check')
  return stdout.split('\n').filter((line) => /^\S+:\d+: /.test(line))
}

test('check counts ordinals, contexts and nested texts as used', async (t) => {
  const view = `r.t('place', { count: 1, ordinal: true })
    return r.t('friend', { context: 'male' })`
  const texts = `brand: Acme
books:
  place_ordinal_one: 1st
  place_ordinal_other: nth
  friend: $t(brand) $t(shop)
  friend_male: He
  shop: Shop
  spare: Spare`
  assert.deepEqual(await check(t, view, { 'config/locales/en.yml': texts }), [
    'config/locales/en.yml:8: warning: No literal pattern leads to the text books.spare.',
  ])
})

test('check names misplaced texts, lists and repeated keys', async (t) => {
  const found = await check(t, `return r.t('hello') + r.t('days')`, {
    'config/locales/en.yml': 'en:\n  hello: Hi\n  books:\n    days: [a]\n    days: [b]',
  })
  assert.equal(found.length, 4)
  assert.match(found.join('\n'), /error: .*Move it to books\.hello, or to resources\.hello/)
  assert.match(found.join('\n'), /error: books\.days is a list/)
  assert.match(found.join('\n'), /en\.yml:2: warning: .*directly under its language/)
  assert.match(found.join('\n'), /en\.yml:5: warning: en\.books\.days is written twice/)
})

test('check names the built-in texts that a language lacks', async (t) => {
  const [found = '', ...others] = await check(t, 'return null', {
    'config/locales/fi.yml': 'fi:\n  resources:\n    button_edit: Muokkaa',
  })
  assert.deepEqual(others, [])
  assert.match(
    found,
    /fi\.yml:1: warning: Built-in texts are missing in fi.*resources\.button_show.*errors\.status_404_title/,
  )
  assert.doesNotMatch(found, /button_edit/)
})

test('check names each text for which another language shows a general or built-in one', async (t) => {
  const found = await check(t, `return r.t('flash_create') + r.t('hello') + r.t('pages', { count: 2 })`, {
    'config/locales/en.yml': `brand: Acme
resources:
  confirm_destroy: Are you sure?
  button_update: Apply
books:
  button_create: Shelve
  flash_create: Shelved at $t(brand).
  hello: Hello, reader
  button_edit: Revise
  pages: { one: a page, other: pages }`,
    'config/locales/de.yml': `resources: { hello: Hallo }
books: { crud: { button_edit: Ändern }, pages_other: Seiten }`,
    'config/locales/de-CH.yml': 'books: { button_create: Einreihen }',
    'config/locales/en-GB.yml': 'books: { hello: Good day }',
  })
  assert.deepEqual(
    found.map((line) =>
      /: (\w+): The text (\S+) is missing in (.*?)\. /
        .exec(line)
        ?.slice(1)
        .join(' ')
        .replace('de-CH and de', 'de and de-CH'),
    ),
    [
      'warning brand de and de-CH',
      'warning resources.button_update de and de-CH',
      'warning books.button_create de',
      'warning books.flash_create de and de-CH',
      'warning books.hello de and de-CH',
    ],
  )
})

test('check follows a layout that re-exports another', async (t) => {
  const found = await check(t, 'return null', {
    'app/views/layouts/agenda.tsx': viewFile('return null'),
    'app/views/layouts/crud.tsx': `export { default } from './agenda.js'`,
    'app/views/layouts/spare.tsx': `export { default } from './agenda.js'`,
  })
  assert.deepEqual(found, [
    'app/views/layouts/spare.tsx:1: warning: No route or literal pattern leads to the view layouts/spare.',
  ])
})
