import type { RefusalReason } from '../../refused-write.js'
import type { BrokenRule, FailedWrite } from '../sql/dialect.js'

interface DatabaseError extends Error {
  code?: unknown
  column?: string
  constraint?: string
  dataType?: string
  detail?: string
  routine?: string
  table?: string
}

const reasons: Readonly<Record<string, RefusalReason>> = {
  '23001': 'foreign_key',
  '23502': 'not_null',
  '23503': 'foreign_key',
  '23505': 'unique',
  '23P01': 'unique',
}

/** Bad data, a check, a view's check option, a value too long for an index, and a function's raise or assert. */
const invalid = /^(?:2[23]\w{3}|44000|54000|P000[14])$/

export function postgresRefusal({ code, message, routine }: DatabaseError): BrokenRule | undefined {
  // A missing grant has the same code, and the message is in the server's language.
  if (code === '42501' && routine === 'ExecWithCheckOptions') return { reason: 'policy' }
  const isRaised = code === 'P0001' || routine === 'exec_stmt_raise'
  const reason = reasons[String(code)] ?? (isRaised || invalid.test(String(code)) ? 'invalid' : undefined)
  return reason && { reason, explanation: isRaised ? message : undefined }
}

/** Runs no query, since a failed transaction answers none. The columns carry the names of their domains and checks. */
export async function postgresColumnsAtFault(
  error: DatabaseError,
  { columns, values }: FailedWrite,
): Promise<string> {
  const { code, column, constraint = '', dataType, detail = '' } = error
  if (column) return column
  // The detail is in the server's language, but always holds "(columns)=(values)".
  if (code !== '23514' && !dataType) return /\((.*?)\)=\(/s.exec(detail)?.[1] ?? ''
  const suspects = columns.filter(({ sqlName, domains, checks }) => {
    if (!dataType) return checks?.includes(constraint)
    const isNull = (values.get(sqlName) ?? null) === null
    return domains?.includes(dataType) && isNull === (code === '23502')
  })
  return suspects.length === 1 ? (suspects[0]?.sqlName ?? '') : ''
}
