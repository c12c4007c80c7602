import { existsSync, readdirSync } from 'node:fs'

const folder = 'db/migrations'

/** The migration that creates a table: the one that exists, or a new one that sorts after all the others. */
export function migrationPath(table: string): string {
  const files = existsSync(folder) ? readdirSync(folder) : []
  const existing = files.find((file) => file.replace(/^\d+/, '') === `_create_${table}.ts`)
  const now = Number(new Date().toISOString().replace(/\D/g, '').slice(0, 14))
  const stamp = Math.max(now, ...files.map((file) => Number(/^\d{14}/.exec(file)) + 1))
  return `${folder}/${existing ?? `${stamp}_create_${table}.ts`}`
}
