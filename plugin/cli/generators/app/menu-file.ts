import { readFileSync } from 'node:fs'
import { parseSync } from 'oxc-parser'
import { modulesBelow } from '../../../app/loading/app-files.js'
import { appendItem } from '../../code/append-item.js'
import { quote } from '../../code/quote.js'
import type { Files } from '../../code/write-files.js'
import { bare, descendantsOf } from '../../sources/syntax.js'
import { showFile } from '../../terminal/location.js'
import { menuTemplate } from './config-templates.js'

/** A pattern, or one with the source of further properties. */
type Entry = string | { readonly to: string; readonly more: string }

export function hasMenu(): boolean {
  return modulesBelow('config').has('navigation')
}

/**
 * The app's menu, or a new one, with those of the patterns (`books#index`) that it lacks at its end.
 * Undefined where its default export is not a plain list.
 */
export function menuFile(patterns: readonly Entry[]): Files | undefined {
  const existing = modulesBelow('config').get('navigation')
  const file = existing ? showFile(existing) : 'config/navigation.ts'
  const source = existing ? readFileSync(existing, 'utf8') : menuTemplate
  const changed = patterns.reduce<string | undefined>(
    (text, pattern) => text && addMenuEntry(file, text, pattern),
    source,
  )
  if (changed === undefined) return undefined
  return changed === source ? {} : { [file]: changed }
}

function addMenuEntry(file: string, source: string, entry: Entry): string | undefined {
  const pattern = typeof entry === 'string' ? entry : entry.to
  const exported = parseSync(file, source).program.body.find(
    (node) => node.type === 'ExportDefaultDeclaration',
  )
  const list = exported && bare(exported.declaration)
  if (list?.type !== 'ArrayExpression') return undefined
  const isListed = descendantsOf(list).some((node) => node.type === 'Literal' && node.value === pattern)
  return isListed
    ? source
    : appendItem(
        source,
        list,
        typeof entry === 'string' ? quote(pattern) : `{ to: ${quote(pattern)}, ${entry.more} }`,
      )
}
