import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { FilesExistError } from '../terminal/errors.js'

/** Contents by path, from the working directory. */
export type Files = Readonly<Record<string, string>>

export function writeFiles(files: Files): void {
  for (const [path, content] of Object.entries(files)) {
    const verb = existsSync(path) ? 'update' : 'create'
    mkdirSync(dirname(path), { recursive: true })
    // Only its owner may read a new .env, which holds passwords.
    writeFileSync(path, content, { mode: path === '.env' ? 0o600 : 0o666 })
    console.log(`  ${verb}  ${path}`)
  }
}

/** Those that do not exist yet. The others are reported as kept. */
export function onlyMissing(files: Files): Files {
  const entries = Object.entries(files)
  for (const [path] of entries) if (existsSync(path)) console.log(`  keep    ${path}`)
  return Object.fromEntries(entries.filter(([path]) => !existsSync(path)))
}

export function refuseExisting(files: Files): void {
  const existing = Object.keys(files).filter((path) => existsSync(path))
  if (existing.length > 0) throw new FilesExistError(existing.join(', '))
}
