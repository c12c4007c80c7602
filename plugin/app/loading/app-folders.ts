import { existsSync, realpathSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { MissingFolderError } from '../errors.js'

/** Where an app's files are. The two differ for a compiled app, because a compiler copies only code. */
export interface AppFolders {
  /** Holds the modules that are imported. */
  readonly code: string
  /** Holds the locale files and classic templates that `code` does not. */
  readonly source: string
}

export function findAppFolders(root: string | URL | undefined): AppFolders {
  if (root === undefined) return { code: compiledFolder() ?? process.cwd(), source: process.cwd() }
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
