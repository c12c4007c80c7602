import assert from 'node:assert/strict'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { pack, repository, scratchFolder } from '../../support/scratch-app.js'
import { serve } from '../../support/serve.js'

const quickly = 'export npm_config_prefer_offline=true npm_config_audit=false npm_config_fund=false'

/** Preloaded, it makes a server name its Node in each answer. */
const tellNode = `require('node:diagnostics_channel').subscribe('http.server.request.start', ({ response }) =>
  response.setHeader('x-node', process.version))`

const get = async (url: string) => (await fetch(url)).text()

/** What the reader is told to see, by the command that starts the server. */
const visits = {
  async 'npm start'(origin: string) {
    const body = new URLSearchParams({ 'book[title]': 'Emma & Co', 'book[pages]': '474' })
    const created = await fetch(`${origin}/books`, { method: 'POST', body, redirect: 'manual' })
    assert.deepEqual([created.status, created.headers.get('location')], [303, '/books/1'])
    assert.match(await get(`${origin}/books`), /Emma &amp; Co/)
  },
  async 'node dist/server.js'(origin: string) {
    const shelf = await get(`${origin}/shelf`)
    assert.match(
      shelf,
      /<h1>On the shelf<\/h1>.*<a href="\/shelf\/1">Emma &amp; Co<\/a><span>474 pages<\/span><\/li>/,
    )
    assert.match(shelf, />Catalogue<\/a>/)
    assert.match(
      await get(`${origin}/books`),
      /<a href="\/books\/1">Emma &amp; Co<\/a>.*href="\/books\/1\/edit"/,
    )
    assert.match(await get(`${origin}/shelf/1`), /Number of pages/)
    assert.equal((await fetch(`${origin}/shelf/2`)).status, 404)
  },
}

/** Runs the commands of docs/tutorial.md and writes its files, in order, as far as the command `last`. */
async function followTutorial(t, source: string, last: keyof typeof visits) {
  const app = scratchFolder(t)
  const preload = scratchFolder(t)
  preload.write({ 'tell-node.cjs': tellNode })
  const nodeOptions = `NODE_OPTIONS=--require "${preload.root}/tell-node.cjs"`
  const outputs = new Map<string, string>()
  const page = readFileSync(join(repository, 'docs/tutorial.md'), 'utf8')
  for (const [, language, block = ''] of page.matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
    if (language !== 'sh') {
      app.write({ [block.slice(block.indexOf(' ') + 1, block.indexOf('\n'))]: block })
      continue
    }
    for (const command of block.trim().split('\n')) {
      if (command in visits) {
        const server = serve(t, app.root, 'env', nodeOptions, 'sh', '-c', `exec ${command}`)
        const origin = await server.origin()
        const node = (await fetch(origin, { method: 'HEAD' })).headers.get('x-node')
        t.diagnostic(`${command} serves on Node ${node}`)
        assert.equal(node, process.version)
        await visits[command](origin)
        await server.stop()
        assert.doesNotMatch(server.output(), /\(node:\d+\) .*Warning/)
        if (command === last) return { app, outputs }
      } else {
        const line = command.replace(/^npm pack \.\.\/magic-resource$/, 'npm pack "$0"')
        const { status, output } = await app.run('sh', '-c', `${quickly}; ${line}`, source)
        assert.equal(status, 0, `${command}\n${output}`)
        outputs.set(command, output)
      }
    }
  }
  throw new Error(`The tutorial never runs ${last}`)
}

test('the tutorial works in an empty folder, with the packed package', async (t) => {
  const { app, outputs } = await followTutorial(t, await pack(t), 'node dist/server.js')
  assert.match(String(outputs.get('npx magic-resource check')), /^0 errors and 0 warnings/)
  assert.match(
    String(outputs.get("npx magic-resource where 'books::search#show'")),
    /_list_item\.tsx:\d+ +<R\.LinkTo to="show">/,
  )

  const partial = 'app/views/books/_list_item.tsx'
  app.write({ [partial]: app.read(partial).replace(`r.can('edit') &&`, '') })
  assert.match(
    (await app.run('npx', 'magic-resource', 'check')).stdout,
    /_list_item\.tsx:\d+: error: No route leads to books::search#edit/,
  )
})

// npm installs every development dependency to build a package from git, which takes minutes.
const slow = process.env.CI !== 'true' && 'Runs under CI=true'

test('packing from a git URL works as the tarball does', {
  skip: slow || !existsSync(join(repository, '.git')),
}, async (t) => {
  await followTutorial(t, `git+${pathToFileURL(repository)}`, 'npm start')
})
