import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { parseSync } from 'oxc-parser'
import { filesBelow } from '../../app/app-files.js'
import { escapeRegExp } from '../../routing/patterns/param-constraint.js'

interface OwnPackage {
  readonly version: string
  readonly dependencies: Readonly<Record<string, string>>
  readonly devDependencies: Readonly<Record<string, string>>
}

/** What to write in place of some strings of a template. */
export type Replacements = Readonly<Record<string, string>>

const require = createRequire(import.meta.url)

const templates = join(dirname(require.resolve('magic-resource/package.json')), 'plugin/cli/templates')

/** The package.json of magic-resource itself. */
export const ownPackage: OwnPackage = require('magic-resource/package.json')

/** The source of a built-in view, such as `resources/index`. The package ships these beside its compiled code. */
export function defaultViewFile(name: string): string {
  return require.resolve(`#default-views/${name}.tsx`)
}

/** The source of a built-in view, for an app. What it imports from inside the package is all public. */
export function copyDefaultView(name: string): string {
  const file = defaultViewFile(name)
  const text = readFileSync(file, 'utf8')
  const imports = parseSync(file, text).module.staticImports
  const [inner, outer] = [true, false].map((wanted) =>
    imports.filter(({ moduleRequest }) => moduleRequest.value.startsWith('.') === wanted),
  )
  const names = (inner ?? [])
    .flatMap(({ entries }) => entries)
    .toSorted((a, b) => a.localName.value.localeCompare(b.localName.value, 'en'))
    .map(({ isType, localName }) => `${isType ? 'type ' : ''}${localName.value}`)
  const lines = [
    ...(names.length > 0 ? [`import { ${names.join(', ')} } from 'magic-resource'`] : []),
    ...(outer ?? []).map(({ start, end }) => text.slice(start, end)),
  ]
  return lines.join('\n') + text.slice(imports.at(-1)?.end)
}

/** Replaces in one pass, so a user's name that contains another key stays as it is. The longest key wins. */
function replaced(text: string, replacements: Replacements): string {
  const keys = Object.keys(replacements).sort((a, b) => b.length - a.length)
  if (keys.length === 0) return text
  return text.replace(new RegExp(keys.map(escapeRegExp).join('|'), 'g'), (key) => replacements[key] as string)
}

/**
 * A file of plugin/cli/templates. The templates are plain source files with sample names, such as `User` and `Book`,
 * which a generator replaces with the app's.
 */
export function template(path: string, replacements: Replacements = {}): string {
  // Git may have checked the file out with Windows line endings.
  return replaced(readFileSync(join(templates, path), 'utf8').replaceAll('\r\n', '\n'), replacements)
}

/** The templates in a folder, by their paths in it. The replacements apply to the paths too. */
export function templatesIn(folder: string, replacements: Replacements): Record<string, string> {
  return Object.fromEntries(
    filesBelow(join(templates, folder)).map(([path]) => [
      replaced(path, replacements),
      template(`${folder}/${path}`, replacements),
    ]),
  )
}
