import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { parseSync } from 'oxc-parser'
import { pack, repository, scratchApp } from '../support/scratch-app.js'

/** A name may join these lists, but none may ever leave them. */
const published = {
  '.': {
    values: `R caslAbility default defineConfig defineController defineModel defineRoutes magicResource
      parseForm parseSearch redirect refuse refusedWrite resourceController useOutline useR`,
    types: `Ability Action ActionPattern Aggregate AggregateQuery Attachment ImportLocals IndexLocals RelatedList Condition Controller ControllerHandle ControllerRequest
      ErrorPageLocals FieldError FieldType Filter FormBuilder FormErrors FormResult FormType FormValue GlobalSearchLocals Limits
      MagicResourceOptions Menu Model Outline PagePattern ParseFormOptions PartialPattern RecordOf
      Register ResourceAction ResourceControllerOptions ResourceOptions RouteConstraints RouteMapper RouteName
      RouteOptions RoutesDefinition Row ScopeOptions Search SearchOptions SearchValue Shared Sort Store
      StoreQuery TableDescription TextPattern Timeline TimelineChange ViewHandle ViewProps Where WriteEvent`,
  },
  './kysely': {
    values:
      'cancelSlowQueries columnTypes createIndexes currentTransaction joinTransactions kyselyStore matchRowSecurity randomKey sqliteProcesses',
    types: '',
  },
  './testing': {
    values: 'resourceTests storeContract testBrowser',
    types: 'ContractCase ContractStores ResourceTest ResourceTestOptions TestBrowser TestPage',
  },
}

const { exports } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
const sorted = (names: string) => names.split(/\s+/).filter(Boolean).sort()

test('the package exports these names, and no others', async () => {
  assert.deepEqual(Object.keys(exports), [...Object.keys(published), './package.json'])
  for (const [entry, { values, types }] of Object.entries(published)) {
    const file = join(repository, exports[entry].types)
    const declared = parseSync(file, readFileSync(file, 'utf8')).module.staticExports.flatMap(({ entries }) =>
      entries.map(({ exportName }) => exportName.name ?? 'default'),
    )
    assert.deepEqual(declared.sort(), sorted(`${values} ${types}`))
    assert.deepEqual(Object.keys(await import(join(repository, exports[entry].default))), sorted(values))
  }
})

test('R has these components', async () => {
  const { R } = await import('magic-resource')
  assert.deepEqual(
    Object.keys(R).sort(),
    sorted(`Brand GlobalSearch Slot Title
      Chart Content ContentFor FieldLabel FieldValue FormFor LinkTo LinkToIf LinkToUnless Navigation Pagination
      Render RenderCollection RenderCollectionBuild SortLink Stat Stylesheet T Table`),
  )
})

test('require() works from CommonJS', async (t) => {
  const app = scratchApp(t, {
    'server.cjs': `const magicResource = require('magic-resource')
      const { h } = require('preact')
      const { useContext } = require('preact/hooks')
      const Theme = require('preact').createContext('dark')
      const app = require('fastify')().register(magicResource, {
        routes: magicResource.defineRoutes(({ resources }) => resources('books', { only: ['index'] })),
        views: { 'books/index': () => h('p', null, useContext(Theme), h(magicResource.R.LinkTo, { to: 'index' })) },
      })
      app.inject('/books').then(({ body }) => console.log(body, typeof require('magic-resource/kysely').kyselyStore))`,
  })
  assert.match(
    (await app.run(process.execPath, 'server.cjs')).output,
    /<p>dark<a href="\/books">.* function\n$/s,
  )
})

test('publint and attw find no fault in the packed package', async (t) => {
  const tarball = await pack(t)
  const app = scratchApp(t)
  // The package is ESM, which every Node that it supports can require.
  for (const command of [
    ['publint', 'run', tarball, '--strict'],
    ['attw', tarball, '--profile', 'esm-only'],
  ] as const) {
    const { status, output } = await app.tool(...command)
    assert.equal(status, 0, output)
  }
})
