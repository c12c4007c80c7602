import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { fromProject } from '../folders.js'
import { FilesExistError, InvalidProjectError } from '../terminal/errors.js'

/** Contents by path, from the working directory. */
export type Files = Readonly<Record<string, string>>

export function writeFiles(files: Files): void {
  for (const [path, content] of Object.entries(files)) {
    const verb = existsSync(path) ? 'update' : 'create'
    mkdirSync(dirname(path), { recursive: true })
    // Only its owner may read a new .env, which holds passwords.
    writeFileSync(path, content, { mode: fromProject(path) === '.env' ? 0o600 : 0o666 })
    console.log(`  ${verb}  ${fromProject(path)}`)
  }
}

/** The files that do not exist yet. The others are printed as kept. */
export function onlyMissing(files: Files): Files {
  const entries = Object.entries(files)
  for (const [path] of entries) if (existsSync(path)) console.log(`  keep    ${fromProject(path)}`)
  return Object.fromEntries(entries.filter(([path]) => !existsSync(path)))
}

export function refuseExisting(files: Files, advice: string): void {
  const existing = Object.keys(files).filter((path) => existsSync(path))
  if (existing.length > 0) throw new FilesExistError(existing.join(', '), advice)
}

/** The content of a file, or an empty string where there is none. */
export function readIfExists(path: string): string {
  return existsSync(path) ? readFileSync(path, 'utf8') : ''
}

/** The files that a generator writes, and what it tells the user, such as a step to do by hand. */
export interface Changes {
  readonly files?: Files
  readonly notes?: readonly string[]
}

/** Writes the files, of which a later one wins, and then prints the notes. */
export function applyChanges(changes: readonly Changes[]): void {
  writeFiles(Object.assign({}, ...changes.map(({ files }) => files)))
  for (const note of changes.flatMap(({ notes = [] }) => notes)) console.log(`\n${note}`)
}

/** Holds a digest of each file as it was generated, by which `--force` tells whether someone has edited it. */
const digestsPath = 'config/generated.json'

function digestOf(content: string): string {
  return createHash('sha256').update(content.replaceAll('\r\n', '\n')).digest('hex').slice(0, 16)
}

function readDigests(): Readonly<Record<string, string>> {
  try {
    return JSON.parse(readIfExists(digestsPath) || '{}')
  } catch (error) {
    throw new InvalidProjectError(
      `${digestsPath} cannot be read: ${(error as Error).message}. Mend or delete it.`,
    )
  }
}

/**
 * Files that can be generated again. With `force`, one that is still as it was generated is replaced. Any other may
 * hold rules of access or hooks, so it stays, and its new version is written beside it. The `shared` ones, which every
 * run writes, need no `force`.
 */
export function regenerate(generated: Files, force: boolean, shared: readonly string[] = []): Changes {
  const own = Object.fromEntries(Object.entries(generated).filter(([path]) => !shared.includes(path)))
  if (!force) refuseExisting(own, 'Pass --force to replace those that have not been edited.')
  const digests = { ...readDigests() }
  const files: Record<string, string> = {}
  const notes: string[] = []
  for (const [path, content] of Object.entries(generated)) {
    const isEdited =
      existsSync(path) && ![digests[path], digestOf(content)].includes(digestOf(readIfExists(path)))
    if (isEdited)
      notes.push(`Kept ${path}, which has been edited. Take what you need from ${path}.new, and delete that.`)
    files[isEdited ? `${path}.new` : path] = content
    digests[path] = digestOf(content)
  }
  const sorted = Object.entries(digests).sort(([a], [b]) => (a < b ? -1 : 1))
  if (sorted.length > 0) files[digestsPath] = `${JSON.stringify(Object.fromEntries(sorted), null, 2)}\n`
  return { files, notes }
}
