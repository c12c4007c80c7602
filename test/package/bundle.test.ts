import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { build } from 'esbuild'
import { text } from '../support/html.js'
import { scratchApp, scratchFolder } from '../support/scratch-app.js'

const server = `
import Fastify from 'fastify'
import magicResource, { defineRoutes, parseForm, R } from 'magic-resource'
import * as z from 'zod/mini'

async function main() {
  const app = Fastify()
  const notes = [{ id: 1, title: 'First' }]
  await app.register(magicResource, {
    routes: defineRoutes(({ resources }) => resources('notes', { only: ['index', 'destroy'] })),
    controllers: {
      'notes::crud': { index: ({ r }) => { r.resources = notes }, destroy: ({ body }) => body },
    },
    views: { 'notes/_list_item': ({ resource }) => <li>{resource.title} <R.LinkTo to="destroy" /></li> },
    defaultLocale: 'fr',
  })
  const page = (await app.inject('/notes')).body
  const asset = async (pattern) => (await app.inject(pattern.exec(page)[1])).body
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  console.log(JSON.stringify({
    page,
    parsed: await parseForm(z.object({ pages: z.number() }), { pages: '12' }),
    style: await asset(/href="([^"]*style.css[^"]*)"/),
    script: await asset(/src="([^"]*script.js[^"]*)"/),
    posted: (await app.inject({ method: 'DELETE', url: '/notes/1', headers, payload: 'a[b]=c' })).json(),
  }))
}
main()`

const banners = {
  esm: "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);",
  cjs: '',
}

for (const [format, file, minify] of [
  ['esm', 'server.mjs', false],
  ['esm', 'server.min.mjs', true],
  ['cjs', 'server.min.cjs', true],
] as const) {
  test(`an app that esbuild has bundled as ${file} serves a default page and its assets, with no other file`, async (t) => {
    const source = scratchApp(t, { 'server.jsx': server })
    const deployed = scratchFolder(t)
    const { warnings } = await build({
      entryPoints: [join(source.root, 'server.jsx')],
      outfile: join(deployed.root, file),
      bundle: true,
      minify,
      platform: 'node',
      format,
      banner: { js: banners[format] },
      jsx: 'automatic',
      jsxImportSource: 'preact',
      logLevel: 'silent',
    })
    assert.deepEqual(warnings, [])

    const { stdout, stderr } = await deployed.run(process.execPath, file)
    assert.equal(stderr, '')
    const { page, parsed, style, script, posted } = JSON.parse(stdout)
    assert.match(text(page, 'main'), /Notes.*First Supprimer/s)
    assert.deepEqual(parsed, { value: { pages: 12 } })
    assert.match(style, /\.mr-form/)
    assert.match(script, /data-mr-rows.*data-mr-picker/s)
    assert.deepEqual(posted, { a: { b: 'c' } })
  })
}
