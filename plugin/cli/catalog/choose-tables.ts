import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { UsageError } from '../terminal/errors.js'
import { fullName, type ListedTable, type Omission } from './catalog.js'

/** Where the common tools note which migrations have run. */
const bookkeeping =
  /^(?:_*(?:kysely|knex|prisma|drizzle|django|schema|diesel_schema|sqlx|pg)?_?migrations?(?:_lock)?|ar_internal_metadata|alembic_version|flyway_schema_history|databasechangelog(?:lock)?|goose_db_version|sequelizemeta|__efmigrationshistory)$/i

/** By its exact name where one has it, or else in any case. `sales.*` stands for all of a schema. */
function tablesCalled(given: string, listed: readonly ListedTable[]): ListedTable[] {
  const tests: ((table: ListedTable) => boolean)[] = [
    (table) => fullName(table) === given,
    (table) => fullName(table).toLowerCase() === given.toLowerCase(),
    ({ schema }) => given === (schema ? `${schema}.*` : '*'),
  ]
  const found = tests.map((test) => listed.filter(test)).find((tables) => tables.length > 0)
  if (found) return found
  const names = listed.map(fullName)
  const advice = didYouMean(given, names) || ` It has ${names.join(', ')}.`
  throw new UsageError(`The database has no table or view "${given}".${advice}`)
}

/** The named tables, or else all that are on the search path and hold the app's own data. */
export function chooseTables(
  listed: readonly ListedTable[],
  names: readonly string[],
): { chosen: ListedTable[]; omissions: Omission[] } {
  const isAll = names.length === 0
  const asked = isAll ? listed : [...new Set(names.flatMap((name) => tablesCalled(name, listed)))]
  const chosen: ListedTable[] = []
  const reasons = new Map<string, string>()
  for (const table of asked) {
    if (isAll && table.schema) {
      const all = `${table.schema}.*`
      reasons.set(all, `That schema is not on the search path. Name its tables, or '${all}', to have them.`)
    } else if (table.obstacle) reasons.set(fullName(table), table.obstacle)
    else if (isAll && bookkeeping.test(table.name))
      reasons.set(table.name, 'It seems to belong to a migration tool. Name it to have it.')
    else chosen.push(table)
  }
  return { chosen, omissions: [...reasons].map(([subject, reason]) => ({ subject, reason })) }
}
