import { readFileSync } from 'node:fs'
import { parseSync } from 'oxc-parser'
import { defaultViewFile } from '../../project/default-view-file.js'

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
