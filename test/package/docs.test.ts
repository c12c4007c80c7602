import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { appFolderWith } from '../support/files.js'

const root = join(import.meta.dirname, '../..')
const read = (path) => readFileSync(join(root, path), 'utf8')
const topics = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)
const pages = ['README.md', ...topics]

test('the code in the docs compiles', (t) => {
  // A tutorial's code needs its generated app, and is compiled by the test that follows its steps.
  const blocks = pages
    .filter((page) => !/tutorial|help-desk|wholesale/.test(page))
    .flatMap((page) =>
      [...read(page).matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(([, language, code], index) => {
        const path = /^\/\/ (\S+\.tsx?)\n/.exec(code)?.[1] ?? `block-${index}.${language}`
        return [`${page}/${path}`, code]
      }),
    )
  assert.equal(new Set(blocks.map(([path]) => path)).size, blocks.length)
  const folder = appFolderWith(t, {
    ...Object.fromEntries(blocks),
    'tsconfig.json': read('demo/tsconfig.json'),
  })
  const { stdout, status } = spawnSync(join(root, 'node_modules/.bin/tsc'), ['-p', folder], {
    encoding: 'utf8',
  })
  assert.deepEqual([stdout, status], ['', 0])
})

test('every link in the docs leads to a file and a heading, and the README lists every page', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  for (const page of pages) {
    const prose = read(page)
      .replace(/^```.*?^```/gms, '')
      .replace(/`[^`]*`/g, '')
    for (const [link, file, anchor] of prose.matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page
      assert.ok(
        existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor)),
        `${page}: ${link}`,
      )
    }
  }
  assert.deepEqual(
    topics.filter((page) => !read('README.md').includes(`(${page})`)),
    [],
  )
})

test('the docs list exactly the error codes that exist', () => {
  const codesIn = (text) => [...new Set(text.match(/FST_MAGIC_[A-Z_]+/g))].sort()
  const sources = ['plugin', 'views-runtime'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((path) => /\.tsx?$/.test(path))
      .map((path) => read(join(folder, path))),
  )
  assert.deepEqual(codesIn(read('docs/errors.md')), codesIn(sources.join('\n')))
})

test('the docs list every option', () => {
  const options = [...read('plugin/app/options.ts').matchAll(/^ {2}readonly (\w+)\?/gm)].map(
    ([, name]) => name,
  )
  assert.ok(options.includes('defaultLocale'))
  assert.deepEqual(
    options.filter((name) => !read('docs/configuration.md').includes(`\`${name}\``)),
    [],
  )
})
