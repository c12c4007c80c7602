import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { modulesBelow } from '../../../app/loading/app-files.js'

const folder = 'db/migrations'

/** The migration that creates a table: the one that exists, or a new one that sorts after all the others. */
export function migrationPath(table: string): string {
  const files = existsSync(folder) ? readdirSync(folder) : []
  const existing = files.find((file) => file.replace(/^\d+/, '') === `_create_${table}.ts`)
  const now = Number(new Date().toISOString().replace(/\D/g, '').slice(0, 14))
  const stamp = Math.max(now, ...files.map((file) => Number(/^\d{14}/.exec(file)) + 1))
  return `${folder}/${existing ?? `${stamp}_create_${table}.ts`}`
}

/** The source of the migration that creates a table. Undefined for a table that the app has found. */
export function migrationOf(table: string): string | undefined {
  const creation = /create\s*table[\s("'`]*(?:if not exists[\s"'`]+)?([\w.]+)/gi
  return [...modulesBelow(folder).values()]
    .map((file) => readFileSync(file, 'utf8'))
    .find((source) => [...source.matchAll(creation)].some(([, name]) => name === table))
}
