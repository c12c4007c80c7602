import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { test } from 'node:test'
import { repository, routesFile, scratchApp, scratchFolder } from '../../support/scratch-app.js'

test('--help lists the commands, and explains each one', async (t) => {
  const { cli } = scratchFolder(t)
  const overview = await cli('--help')
  assert.equal(overview.status, 0)
  for (const name of [
    'install',
    'generate resource',
    'generate views',
    'routes',
    'types',
    'check',
    'where',
    'dev',
  ]) {
    assert.match(overview.stdout, new RegExp(`^  ${name} `, 'm'))
  }
  assert.match(
    (await cli('routes', '--help')).stdout,
    /^Usage: magic-resource routes \[--grep <text>\] \[--json\]/,
  )
  assert.match((await cli('--version')).stdout, /^\d+\.\d+\.\d+/)
})

test('a wrong command line exits with 2 and says what to write', async (t) => {
  const { cli } = scratchFolder(t)
  const cases: [string[], RegExp][] = [
    [['rotes'], /no command "rotes"\. Did you mean "routes"\?/],
    [['generate', 'view', 'books'], /Did you mean "generate views"\?/],
    [['routes', '--jsno'], /no option --jsno\. Did you mean "--json"\?/],
    [['routes', '--grep', '--json'], /--grep needs a value/],
    [['check', 'app'], /"app" is one argument too many/],
    [['where'], /<pattern> is missing/],
    [['where', 'show'], /must name a resource/],
    [['generate', 'resource', 'books', 'pages:intger'], /Did you mean "integer"\?/],
    [['generate', 'resource', 'books', 'id:integer'], /every record has id already/],
    [['generate', 'resource', 'users', 'password'], /stored as it is typed/],
    [['generate', 'resource', 'books', 'title', 'title:text'], /named twice/],
    [['generate', 'resource', 'books', "it's"], /begins with a small letter/],
    [['generate', 'resource', 'books', 'title', '--context', 'a/b'], /cannot be a context/],
  ]
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = await cli(...args)
    assert.match(stderr, message)
    assert.deepEqual({ status, stdout }, { status: 2, stdout: '' })
  }
})

test('a folder without an app, or an app that does not load, exits with 1', async (t) => {
  const app = scratchApp(t)
  const missing = await app.cli('check')
  assert.equal(missing.status, 1)
  assert.match(missing.stderr, /There is no app in .*magic-resource install/)

  app.write({ 'config/routes.ts': routesFile(''), 'app/models/book.ts': "\nthrow new Error('No database')" })
  const broken = await app.cli('check')
  assert.equal(broken.status, 1)
  assert.match(broken.stderr, /No database[\s\S]*book\.ts:2/)
})

test('a package that is listed but not installed asks for npm install, without a stack', async (t) => {
  for (const type of ['module', 'commonjs']) {
    const app = scratchApp(t, {
      'package.json': JSON.stringify({ type, dependencies: { '@acme/rules': '1.0.0' } }),
      'config/routes.ts': routesFile(''),
      'config/magic-resource.ts': "export { default } from '@acme/rules/config'",
    })
    const { status, stderr } = await app.cli('generate', 'resource', 'books', 'title')
    assert.equal(status, 1)
    assert.match(stderr, /^The app needs @acme\/rules, .* Run "npm install" first\.\n$/)
  }
})

test('the plugin loads nothing that only the command line needs', () => {
  const dist = join(repository, 'dist')
  const importers = readdirSync(dist, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.js') && !path.startsWith(join('plugin', 'cli') + sep))
    .filter((path) =>
      /(?:from|import|require)\W+(?:[\w./-]*\/cli\/|oxc-parser|tsx['"/])/.test(
        readFileSync(join(dist, path), 'utf8'),
      ),
    )
  assert.deepEqual(importers, [])
})
