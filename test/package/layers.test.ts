import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { test } from 'node:test'
import { parseSync } from 'oxc-parser'

const repository = join(import.meta.dirname, '../..')
const halves = ['views-runtime', 'plugin']
const read = (file) => readFileSync(join(repository, file), 'utf8')
const files = halves.flatMap((half) =>
  readdirSync(join(repository, half), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => posix.join(half, file.replaceAll('\\', '/')))
    // The generators' templates are the files of an app, which the package never imports.
    .filter((file) => !file.startsWith('plugin/cli/templates/')),
)

/** Each import of the source, types and re-exports included, as two paths without extensions. */
const imports = files.flatMap((file) => {
  const source = read(file)
  const { staticImports, staticExports, dynamicImports } = parseSync(file, source).module
  const names = [
    ...[...staticImports, ...staticExports.flatMap(({ entries }) => entries)].map(
      (each) => each.moduleRequest?.value,
    ),
    ...dynamicImports.map(({ moduleRequest: { start, end } }) => source.slice(start + 1, end - 1)),
  ]
  return names
    .filter((name) => name?.startsWith('.'))
    .map((name) =>
      [file, posix.join(posix.dirname(file), name)].map((path) => path.replace(/\.[jt]sx?$/, '')),
    )
})

/** The layer of each folder, as the manual's tables give it. */
const layers = new Map(
  [...read('docs/architecture.md').matchAll(/^\| (\d+) \| `((?:views-runtime|plugin)\/[\w-]+)/gm)].map(
    ([, layer, folder]) => [folder, Number(layer)],
  ),
)
const partOf = (path) =>
  path
    .split('/')
    .slice(0, 2)
    .join('/')
    .replace(/\.tsx?$/, '')

test('the manual gives every folder a layer, and a folder imports only from layers below it', () => {
  assert.deepEqual([...layers.keys()].sort(), [...new Set(files.map(partOf))].sort())
  const upwards = imports.filter(
    ([from, to]) => partOf(from) !== partOf(to) && layers.get(partOf(from)) <= layers.get(partOf(to)),
  )
  assert.deepEqual(
    upwards.map((pair) => pair.join(' → ')),
    [],
  )
})

test('at most six files lie outside the folders', () => {
  assert.ok(files.filter((file) => halves.includes(posix.dirname(file))).length <= 6)
})

function addArrow(arrows, from, to) {
  arrows.set(from, (arrows.get(from) ?? new Set()).add(to))
}

/** The nodes of a graph that can be reached from themselves. */
function inCircles(arrows) {
  return [...arrows.keys()].filter((node) => {
    const reached = new Set(arrows.get(node))
    for (const each of reached) for (const next of arrows.get(each) ?? []) reached.add(next)
    return reached.has(node)
  })
}

test('at no depth does a folder lie in a circle', () => {
  // Each import is an arrow between the two parts, files or folders, at which the paths first differ.
  const arrows = new Map<string, Set<string>>()
  for (const [from, to] of imports.map((pair) => pair.map((path) => path.split('/')))) {
    const depth = from.findIndex((name, index) => name !== to[index]) + 1
    const [start, end] = [from, to].map((path) => path.slice(0, depth).join('/') + (path[depth] ? '/' : ''))
    addArrow(arrows, start, end)
  }
  assert.deepEqual(
    inCircles(arrows).filter((part) => part.endsWith('/')),
    [],
  )
})

test('no files import each other in a circle, not even for types', () => {
  const arrows = new Map<string, Set<string>>()
  for (const [from, to] of imports) addArrow(arrows, from, to)
  assert.deepEqual(inCircles(arrows), [])
})
