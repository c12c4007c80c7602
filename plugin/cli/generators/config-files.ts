import { readFileSync } from 'node:fs'
import { parseSync } from 'oxc-parser'
import { modulesBelow } from '../../app/app-files.js'
import { addImport, addRoute, appendItem } from '../code/edit-source.js'
import { importLine, indented, quote } from '../code/expressions.js'
import type { Changes } from '../code/write-files.js'
import { template } from '../project/package-files.js'
import { descendantsOf, unwrap } from '../sources/syntax.js'
import { showFile } from '../terminal/output.js'

/** A pattern such as `books#index`, or one with the source of further properties. */
type Entry = string | { readonly to: string; readonly more: string }

interface NewRoutes {
  /** The function and the source of its arguments. */
  readonly calls: readonly (readonly [call: 'resources' | 'resource', args: string])[]
  /** The name and the file of what the calls need. */
  readonly imported?: readonly [name: string, path: string]
  readonly menu: readonly Entry[]
}

export function hasMenu(): boolean {
  return modulesBelow('config').has('navigation')
}

/** Adds routes and their menu entries. For a file of an unusual shape, a note says what to add by hand. */
export function addRoutes({ calls, imported, menu }: NewRoutes): Changes[] {
  if (calls.length === 0) return []
  const found = modulesBelow('config').get('routes')
  const file = found ? showFile(found) : 'config/routes.ts'
  const imports = imported ? [importLine(...imported, file)] : []
  const source = calls.reduce(
    (text, [call, args]) => text && addRoute(file, text, args, call),
    found && readFileSync(found, 'utf8'),
  )
  if (source) return [{ files: { [file]: imports.reduce(addImport, source) } }, addMenuEntries(menu)]
  // An entry without its route would stop the boot, so the menu is left to the user too.
  return [
    byHand('routes', [...imports, ...calls.map(([call, args]) => `${call}(${args})`)]),
    menuByHand(menu),
  ]
}

function byHand(place: string, lines: readonly string[]): Changes {
  return lines.length > 0 ? { notes: [`Add this to your ${place}:\n${indented(lines)}`] } : {}
}

function menuByHand(entries: readonly Entry[]): Changes {
  return byHand(
    'menu',
    entries.map((entry) => `${entrySource(entry)},`),
  )
}

function entrySource(entry: Entry): string {
  // A list of the app's own sessions, such as a conference's, would go to the end with "Sign out".
  if (typeof entry === 'string' && /^sessions[#:]/.test(entry))
    return entrySource({ to: entry, more: 'last: false' })
  return typeof entry === 'string' ? quote(entry) : `{ to: ${quote(entry.to)}, ${entry.more} }`
}

/** Appends the entries that the app's menu lacks, to a new menu where it has none. */
function addMenuEntries(entries: readonly Entry[]): Changes {
  const found = modulesBelow('config').get('navigation')
  const file = found ? showFile(found) : 'config/navigation.ts'
  const source = found ? readFileSync(found, 'utf8') : template('app/config/navigation.ts')
  const changed = entries.reduce<string | undefined>(
    (text, entry) => text && addMenuEntry(file, text, entry),
    source,
  )
  if (changed === undefined) return menuByHand(entries)
  return changed === source ? {} : { files: { [file]: changed } }
}

/** Undefined where the file's default export is not a plain list. */
function addMenuEntry(file: string, source: string, entry: Entry): string | undefined {
  const pattern = typeof entry === 'string' ? entry : entry.to
  const exported = parseSync(file, source).program.body.find(
    (node) => node.type === 'ExportDefaultDeclaration',
  )
  const list = exported && unwrap(exported.declaration)
  if (list?.type !== 'ArrayExpression') return undefined
  const isListed = descendantsOf(list).some((node) => node.type === 'Literal' && node.value === pattern)
  return isListed ? source : appendItem(source, list, entrySource(entry))
}
