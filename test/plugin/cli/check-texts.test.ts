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
