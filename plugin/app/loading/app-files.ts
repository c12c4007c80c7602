import { existsSync, readdirSync, statSync } from 'node:fs'
import { extname, join, relative } from 'node:path'

const typeScript = ['.tsx', '.ts', '.mts']
const javaScript = ['.js', '.mjs', '.jsx', '.cjs']

/** The files below a folder by their paths in it, in a fixed order. Hidden files are left out. */
export function filesBelow(folder: string, prefix = ''): [path: string, file: string][] {
  if (prefix === '' && !existsSync(folder)) return []
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = prefix + entry.name
      const file = join(folder, entry.name)
      const target = entry.isSymbolicLink() ? statSync(file, { throwIfNoEntry: false }) : entry
      return target?.isDirectory() ? filesBelow(file, `${path}/`) : [[path, file]]
    })
}

/** The modules below a folder, by their paths without the extension. Tests and declarations are left out. */
export function modulesBelow(folder: string): Map<string, string> {
  // Where a file has been compiled in place, take the kind that the app was started with.
  const isSource = typeScript.includes(extname(process.argv[1] ?? ''))
  const preferred = isSource ? [...typeScript, ...javaScript] : [...javaScript, ...typeScript]
  const modules = new Map<string, string>()
  for (const [path, file] of filesBelow(folder)) {
    const rank = preferred.indexOf(extname(path))
    const name = withoutExtension(path)
    if (rank === -1 || /\.(?:d|test|spec)$/.test(name)) continue
    const rival = modules.get(name)
    if (rival === undefined || rank < preferred.indexOf(extname(rival))) modules.set(name, file)
  }
  return modules
}

export function withoutExtension(path: string): string {
  return path.slice(0, path.length - extname(path).length)
}

/** A file's path as messages show it. */
export function shown(file: string): string {
  const path = relative(process.cwd(), file)
  return path.startsWith('..') ? file : path
}
