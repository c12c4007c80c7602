import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { dirname, extname, join, relative, resolve, sep } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { MissingExportError, MissingFolderError, UnloadableFileError } from './errors.js'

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

type Exports = Readonly<Record<string, unknown>>

export async function importModule(file: string): Promise<Exports> {
  try {
    const exports: Exports = await import(pathToFileURL(file).href)
    // TypeScript that was compiled to CommonJS has its exports one level down.
    const inner = exports.default as Exports | undefined
    return inner?.__esModule ? inner : exports
  } catch (cause) {
    const needsLoader = (cause as { code?: string }).code === 'ERR_UNKNOWN_FILE_EXTENSION'
    throw needsLoader ? new UnloadableFileError(shown(file), { cause }) : cause
  }
}

/** A file's default export. `example` shows what that should be. */
export async function importDefault(file: string, example: string): Promise<unknown> {
  const value = (await importModule(file)).default
  if (value === undefined) throw new MissingExportError(shown(file), example)
  return value
}

/** Loads files, and keeps their names. Side by side, modules that import each other would each walk the whole graph at once. */
export async function loadEach<Value>(
  files: Iterable<readonly [string, string]>,
  load: (file: string) => Promise<Value>,
): Promise<Map<string, Value>> {
  const loaded = new Map<string, Value>()
  for (const [name, file] of files) loaded.set(name, await load(file))
  return loaded
}

/** Where an app's files are. The two differ for a compiled app, because a compiler copies only code. */
export interface AppFolders {
  /** Holds the modules that are imported. */
  readonly code: string
  /** Holds the locale files and classic templates that `code` does not. */
  readonly source: string
}

/** The folder that holds app/ and config/: the project's own, or else src/ where that has the config file. */
export function appFolderIn(project: string): string {
  const has = (folder: string, name: string): boolean =>
    [...typeScript, ...javaScript].some((extension) => existsSync(join(folder, 'config', name + extension)))
  const src = join(project, 'src')
  return !has(project, 'routes') && !has(project, 'magic-resource') && has(src, 'magic-resource')
    ? src
    : project
}

export function findAppFolders(root: string | URL | undefined): AppFolders {
  if (root === undefined) {
    const source = appFolderIn(process.cwd())
    return { code: compiledFolder() ?? source, source }
  }
  const code = optionFolder('root', root, process.cwd())
  const isBuild = existsSync(join(code, 'config/routes.js')) && existsSync(join(code, '../config/routes.ts'))
  return { code, source: isBuild ? dirname(code) : code }
}

export function optionFolder(option: string, value: string | URL, base: string): string {
  const folder = value instanceof URL ? resolve(fileURLToPath(value)) : resolve(base, value)
  if (!existsSync(folder)) throw new MissingFolderError(option, folder)
  return folder
}

/** For `node dist/server.js`, that is `dist`. */
function compiledFolder(): string | undefined {
  const script = process.argv[1]
  if (script === undefined || /\.[cm]?tsx?$/.test(script) || !existsSync(dirname(script))) return undefined
  const cwd = process.cwd()
  for (let folder = realpathSync(dirname(script)); folder.startsWith(cwd + sep); folder = dirname(folder)) {
    if (existsSync(join(folder, 'config/routes.js'))) return folder
  }
  return undefined
}
