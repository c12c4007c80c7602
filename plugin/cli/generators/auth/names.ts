import { existsSync } from 'node:fs'
import type { Site } from '../../../../views-runtime/core/site.js'
import { readTableNames } from '../../catalog/read-database.js'
import { firstFree, type GeneratedNames, resourceNames } from '../../code/names.js'
import { readIfExists } from '../../code/write-files.js'
import { projectFile } from '../../folders.js'
import { InvalidProjectError, UsageError } from '../../terminal/errors.js'
import { migrationOf } from '../resource/migrations.js'

/** The resources of sign-in, each with the names that it takes where another app's table has the one before. */
const candidates = {
  users: ['users', 'accounts', 'operators'],
  sessions: ['sessions', 'sign_ins'],
  passwords: ['passwords', 'own_passwords'],
  resets: ['password_resets', 'reset_links'],
  tokens: ['personal_tokens', 'personal_api_tokens'],
}

export type SignInNames = Readonly<Record<keyof typeof candidates, GeneratedNames>>

/** The tables that were there before the app. Generating needs no database, so one that cannot be reached has none. */
async function foreignTables(): Promise<string[]> {
  const isConfigured =
    process.env.DATABASE_URL || /^[^#\n]*DATABASE_URL/m.test(readIfExists(projectFile('.env')))
  const tables = isConfigured ? await readTableNames().catch(() => []) : []
  return tables.filter((table) => !migrationOf(table))
}

/** `model` is the value of `--model`. */
export async function signInNames(site: Site, model: string | undefined): Promise<SignInNames> {
  if (!existsSync('db/database.ts'))
    throw new InvalidProjectError('Users need db/database.ts. Run "npx magic-resource install" first.')
  if (existsSync('app/auth/authentication.ts'))
    throw new InvalidProjectError('The app has sign-in already, in app/auth/authentication.ts.')
  const tables = await foreignTables()
  const namesOf = (name: string): GeneratedNames => resourceNames(name, site.inflector)
  const isFree = (name: string): boolean => !site.resources.has(name) && !site.models.has(name)
  const first = (names: string[], test = isFree): GeneratedNames => namesOf(firstFree(names, test))
  const isFreeForUsers = (name: string): boolean =>
    !site.models.has(name) &&
    isFree(`admin_${name}`) &&
    ![name, `${namesOf(name).singular}_tokens`].some((table) => tables.includes(table))

  const users = model === undefined ? first(candidates.users, isFreeForUsers) : namesOf(model)
  if (!isFreeForUsers(users.resource))
    throw new UsageError(
      `The name ${users.resource} is taken by a model or a table. Give --model another, or leave it out.`,
    )
  return {
    users,
    sessions: first(candidates.sessions),
    passwords: first(candidates.passwords),
    resets: first(candidates.resets),
    tokens: first(candidates.tokens, (name) => isFree(name) && !tables.includes(name)),
  }
}

/** Tells of each name that was taken. */
export function renamingNotes(names: SignInNames, model: string | undefined): string[] {
  return Object.entries(candidates).flatMap(([role, [usual]]) => {
    const { resource } = names[role as keyof SignInNames]
    const isAsked = role === 'users' && model !== undefined
    return resource === usual || isAsked ? [] : `The name ${usual} is taken, so sign-in uses ${resource}.`
  })
}
