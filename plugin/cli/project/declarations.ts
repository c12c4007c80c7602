import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { placeName } from '../../../views-runtime/core/place.js'
import { builtInEnglish } from '../../../views-runtime/languages/catalog.js'
import type { App } from '../../app/load-app.js'
import { quote } from '../code/expressions.js'
import { projectFolder } from '../folders.js'
import { appPlaces, withoutPluralForm } from './open-app.js'

/** Below an app's root. It is in config/ because the app's tsconfig must include that folder anyway. */
export const declarationsPath = 'config/patterns.d.ts'

interface Declarations {
  readonly file: string
  readonly text: string
  /** A file that is `behind` lacks only texts and views that a later release of the package has brought. */
  readonly state: 'missing' | 'stale' | 'behind' | 'current'
}

/** What the app's declaration file should hold. It lists names, and the package's types spell the patterns. */
export function declarationsOf(app: App): Declarations {
  const file = join(app.folders.source, declarationsPath)
  const texts = textsByFolder(app)
  const views = viewsByFolder(app, dirname(file))
  const places = appPlaces(app).map((place): [string, string] => {
    const lookup = place.chain
      .map((path) => path.join('/'))
      .filter((each) => texts.has(each) || views.has(each))
    const actions = union([...place.targets.keys()])
    return [
      placeName(place),
      block([
        ['actions', actions],
        ['lookup', `[${lookup.map(quote).join(', ')}]`],
      ]),
    ]
  })
  const register = block([
    ['places', block(places)],
    ['routeNames', union(app.table.routes.flatMap(({ name }) => name ?? []))],
    ['texts', block([...texts].map(([folder, keys]) => [folder, union(keys)]))],
    ['views', block([...views].map(([folder, files]) => [folder, block(files)]))],
  ])
  const text = `// Written by "magic-resource types". Run that again after a change to routes, views or texts.
import 'magic-resource'

declare module 'magic-resource' {
  interface Register ${indent(register)}
}
`
  if (!existsSync(file)) return { file, text, state: 'missing' }
  const builtIn = [...builtInEnglish.keys(), ...app.views.builtIn.keys()].map((name) =>
    name.replace(/.*[./]/, ''),
  )
  const added = new Set([...builtIn, ...builtIn.map(withoutPluralForm), 'unknown'])
  const [found, wanted] = [wordsOf(readFileSync(file, 'utf8')), wordsOf(text)]
  const matched = wanted.reduce(
    (count, word) => (count < 0 ? count : word === found[count] ? count + 1 : added.has(word) ? count : -1),
    0,
  )
  return {
    file,
    text,
    state: matched !== found.length ? 'stale' : matched < wanted.length ? 'behind' : 'current',
  }
}

/** Splits a source into tokens, which stay the same when a formatter changes its layout. */
function wordsOf(text: string): string[] {
  return text.match(/[{}[\]]|[^\s{}[\]'"|,;:()]+/g) ?? []
}

function textsByFolder({ site }: App): Map<string, string[]> {
  const keys = [...site.texts.own.values(), builtInEnglish].flatMap((texts) => [...texts.keys()])
  const names = keys.flatMap((key) => [key, withoutPluralForm(key)].map((each) => each.replaceAll('.', '/')))
  return byFolder(names, (name) => name)
}

function viewsByFolder({ views }: App, base: string): Map<string, [string, string][]> {
  const names = [...views.own.keys(), ...views.builtIn.keys()].filter((name) => !name.startsWith('layouts/'))
  return byFolder(names, (name, path) => {
    const file = name.startsWith('_') ? views.files.get(path) : undefined
    if (file === undefined || !/\.m?tsx?$/.test(file)) return [name, 'unknown']
    const specifier = relative(base, file).replaceAll(sep, '/').replace(/tsx?$/, 'js')
    return [name, `typeof import(${quote(specifier)}).default`]
  })
}

function byFolder<Entry>(
  paths: readonly string[],
  entryOf: (name: string, path: string) => Entry,
): Map<string, Entry[]> {
  const folders = new Map<string, Entry[]>()
  for (const path of new Set(paths)) {
    const slash = path.lastIndexOf('/')
    if (slash === -1) continue
    const folder = path.slice(0, slash)
    folders.set(folder, [...(folders.get(folder) ?? []), entryOf(path.slice(slash + 1), path)])
  }
  return folders
}

function block(members: readonly (readonly [name: string, type: string])[]): string {
  const lines = members
    .toSorted(([a], [b]) => (a < b ? -1 : 1))
    .map(
      ([name, type]) => `${/^[a-z_]\w*$/i.test(name) ? name : quote(name)}:${type.replace(/^(?!\n)/, ' ')}`,
    )
  return lines.length === 0 ? '{}' : `{${indent(`\n${lines.join('\n')}`)}\n}`
}

/** A union type. A long one has one name on each line, which keeps diffs small. */
function union(names: readonly string[]): string {
  const members = names.toSorted().map(quote)
  const line = members.join(' | ') || 'never'
  return line.length <= 80 ? line : members.map((member) => `\n  | ${member}`).join('')
}

function indent(text: string): string {
  return text.replaceAll('\n', '\n  ')
}

/** Runs `magic-resource types` in a process of its own, which sees the app's files as they are now. */
export async function refreshTypes(): Promise<void> {
  const bin = fileURLToPath(new URL('../bin.js', import.meta.url))
  await once(spawn(process.execPath, [bin, 'types'], { stdio: 'inherit', cwd: projectFolder }), 'close')
}

/** For generators. An app that has never run `magic-resource types` gets no such file from them. */
export async function refreshExistingTypes(): Promise<void> {
  if (existsSync(declarationsPath)) await refreshTypes()
}
