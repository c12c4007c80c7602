import type { RefusalReason } from '../../refused-write.js'
import type { BrokenRule, FailedWrite } from '../sql/dialect.js'
import { tableSource, uniqueKeys } from './catalog.js'

interface ServerError extends Error {
  errno?: number
  sqlState?: string
}

/** MySQL's number, and MariaDB's. */
const failedCheck = [3819, 4025]

const errorNumbers: readonly (readonly [RefusalReason, readonly number[]])[] = [
  ['unique', [1062, 1586]],
  ['foreign_key', [1216, 1217, 1451, 1452]],
  ['not_null', [1048, 1364]],
  // Data that was cut off, a string that the character set lacks, JSON that is too deep, and a failed check.
  ['invalid', [1265, 1366, 3157, ...failedCheck]],
]

export function mysqlRefusal({ errno = 0, sqlState = '', message }: ServerError): BrokenRule | undefined {
  // The state that a trigger signals for an error of its own. Those that begin with 22 are about bad data.
  if (errno === 1644 || sqlState === '45000') return { reason: 'invalid', explanation: message }
  const [reason] = errorNumbers.find(([, numbers]) => numbers.includes(errno)) ?? []
  return reason || sqlState.startsWith('22') ? { reason: reason ?? 'invalid' } : undefined
}

/** After a deadlock InnoDB has undone the whole transaction. It may have after a wait for a lock, or a stale snapshot. */
export function endsTransaction({ errno = 0 }: ServerError): boolean {
  return [1020, 1205, 1206, 1213].includes(errno)
}

/** A message is in the server's language, and may quote the value too. But it ends in the name of its column or index. */
export async function mysqlColumnsAtFault(error: ServerError, { db, table }: FailedWrite): Promise<string> {
  const { message, errno = 0 } = error
  const { reason, explanation } = mysqlRefusal(error) ?? {}
  if (explanation !== undefined) return ''
  if (reason === 'foreign_key')
    return (errno === 1452 && /FOREIGN KEY \((.*?)\) REF/.exec(message)?.[1]) || ''
  const withoutTable = (name = ''): string => name.replace(`${table.name}.`, '')
  if (failedCheck.includes(errno)) {
    const name = /[`'](.*?)[`']/.exec(message)?.[1] ?? ''
    const lines = (await tableSource(db, table)).replace(/[`"]/g, '').split('\n')
    const check = lines.find((line) => line.includes(`CONSTRAINT ${name} CHECK`))
    // MariaDB names a column's own check after the column.
    return check?.replace(/^.*? CHECK|'(?:[^']|'')*'/g, '') ?? withoutTable(name)
  }
  const last = withoutTable(/^.*\B[`']([^`']+)[`']\B/s.exec(message)?.[1])
  return reason === 'unique' ? ((await uniqueKeys(db, table)).get(last)?.join(', ') ?? '') : last
}
