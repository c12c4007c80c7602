import { pathToFileURL } from 'node:url'
import { MissingExportError, UnloadableFileError } from '../errors.js'
import { shown } from './app-files.js'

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

/** Loads files side by side, and keeps their names. */
export async function loadEach<Value>(
  files: Iterable<readonly [string, string]>,
  load: (file: string) => Promise<Value>,
): Promise<Map<string, Value>> {
  return new Map(await Promise.all([...files].map(async ([name, file]) => [name, await load(file)] as const)))
}
