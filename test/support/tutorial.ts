import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { assertSound } from './look.js'
import { bin, repository, scratchApp } from './scratch-app.js'
import { serve } from './serve.js'

const tsx = join(repository, 'node_modules/.bin/tsx')

/** Makes the edits of a `diff` block. Its other lines only say where. */
function patched(source: string, edits: string[]) {
  const lines = source.split('\n')
  let at = 0
  for (const edit of edits) {
    const line = edit.slice(1)
    if (edit.startsWith('+')) {
      lines.splice(at++, 0, line)
      continue
    }
    at = lines.indexOf(line, at)
    assert.ok(at >= 0, `No line "${line}" in:\n${source}`)
    if (edit.startsWith('-')) lines.splice(at, 1)
    else at++
  }
  return lines.join('\n')
}

/**
 * Runs the commands of a page of the manual, writes its files, and checks and starts the app. The packages are there already.
 * `lines` is the number of lines that a reader writes, and `links` are those for choosing a password.
 */
export async function followPage(t, name: string) {
  const app = scratchApp(t)
  const page = readFileSync(join(repository, 'docs', name), 'utf8')
  let [output, lines] = ['', 0]
  for (const [, language, block] of page.matchAll(/^```(sh|diff|tsx?)\n(.*?)\n^```$/gms)) {
    const [first, ...rest] = block.split('\n')
    const path = first.slice(3)
    if (language !== 'sh') {
      app.write({ [path]: language === 'diff' ? patched(app.read(path), rest) : block })
      lines += rest.filter((line) => language !== 'diff' || line.startsWith('+')).length
      continue
    }
    for (const command of [first, ...rest].filter((each) => !/^npm (install|run dev)/.test(each))) {
      const line = command
        .replace('npx magic-resource', `node ${bin}`)
        .replace(/npm run (\S+) --/, `${tsx} scripts/$1.ts`)
      const result = await app.run('sh', '-c', line)
      assert.equal(result.status, 0, result.output)
      output += result.output
    }
  }
  await app.cli('types')
  assert.equal((await app.tool('tsc', '--noEmit')).output, '')
  assert.match((await app.cli('check')).output, /^0 errors/m)
  const { output: report } = await app.tool('tsx', '--test', '--test-reporter=tap', 'test/resources.test.ts')
  assert.deepEqual(report.match(/^ +not ok.*(?:\n {6}.*){1,7}/gm), null)
  return {
    page,
    lines,
    report,
    origin: await serve(t, app.root, 'env', 'NODE_ENV=development', tsx, 'server.ts').origin(),
    links: output.match(/\/password_resets\/[\w-]{40,}\/edit/g),
  }
}

/** `look` checks the page on a phone and a desktop, and saves both pictures into the folder SCREENSHOTS, if that is set. */
export function tour(page) {
  const follow = (locator) => Promise.all([page.waitForEvent('load'), locator.click()])
  return {
    press: (name) => follow(page.getByRole('button', { name, exact: true }).last()),
    open: (name) => follow(page.getByRole('link', { name, exact: true }).first()),
    async look(name) {
      for (const width of [375, 1200]) {
        await page.setViewportSize({ width, height: 800 })
        await assertSound(page, `${name} at ${width}`)
        if (process.env.SCREENSHOTS)
          await page.screenshot({
            path: join(process.env.SCREENSHOTS, `${name}-${width}.png`),
            fullPage: true,
          })
      }
    },
  }
}
