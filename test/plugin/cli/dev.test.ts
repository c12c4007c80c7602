import assert from 'node:assert/strict'
import { test } from 'node:test'
import { bin, routesFile, scratchApp, viewFile } from '../../support/scratch-app.js'
import { serve } from '../../support/serve.js'

test('dev sets NODE_ENV to development, unless it is set', async (t) => {
  const app = scratchApp(t, {
    'config/routes.ts': routesFile(''),
    'server.ts': `console.log('Running in', process.env.NODE_ENV)`,
  })
  for (const [setting, expected] of [
    ['unset NODE_ENV', 'development'],
    ['export NODE_ENV=staging', 'staging'],
  ]) {
    const server = serve(t, app.root, 'sh', '-c', `${setting}; exec "$0" "$1" dev`, process.execPath, bin)
    assert.equal((await server.printed(/Running in (\w+)\n/))[1], expected)
    await server.stop()
  }
})

test('dev restarts when a locale file is added, and refreshes the types', { timeout: 180_000 }, async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  app.write({
    'config/routes.ts': routesFile(`resources('books', { only: ['index'] })`),
    'app/views/books/index.tsx': viewFile(`return <h1>{r.t('welcome')}</h1>`),
  })
  const server = serve(t, app.root, process.execPath, bin, 'dev')
  const page = async (start: number) => (await fetch(`${await server.origin(start)}/books`)).text()
  assert.match(await page(1), /<h1>Welcome<\/h1>/)
  await server.printed(/Wrote config\/patterns\.d\.ts/)

  app.write({ 'config/locales/en/books.yml': 'en:\n  books:\n    welcome: Come in' })
  assert.match(await page(2), /<h1>Come in<\/h1>/)
  await server.printed(/Wrote config\/patterns\.d\.ts/, 2)
  assert.match(app.read('config/patterns.d.ts'), /books: 'welcome'/)
})
