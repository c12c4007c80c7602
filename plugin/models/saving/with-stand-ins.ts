import type { Field } from '../../../views-runtime/schema/field.js'
import { isPassword } from '../../../views-runtime/schema/is-password.js'
import { type Definition, nestedAssociations } from '../definition.js'
import type { Row } from '../store.js'

function standIn(name: string, field: Field): unknown {
  if (field.type === 'file') return new File(['-'], name, { type: field.accept?.[0] })
  if (field.items?.type === 'file')
    return Array.from({ length: field.minLength ?? 0 }, () => standIn(name, field.items as Field))
  return isPassword(name, field)
    ? 'Aa1!'
        .repeat(8)
        .slice(0, field.maxLength)
        .padEnd(field.minLength ?? 0, '-')
    : undefined
}

/**
 * The record as its schema could accept it. What is stored of a password or an upload is not what was sent, and a
 * schema that requires one would refuse every edit that leaves it alone. The stand-ins are never written.
 */
export function withStandIns(definition: Definition, fields: ReadonlyMap<string, Field>, record: Row): Row {
  const values: Row = { ...record }
  for (const [name, field] of fields) values[name] = standIn(name, field) ?? values[name]
  for (const { name, target, fields: rowFields } of nestedAssociations(definition, fields)) {
    const prepare = (row: Row): Row => withStandIns(target, rowFields, row)
    const rows = values[name] as Row[] | Row | null | undefined
    values[name] = Array.isArray(rows) ? rows.map(prepare) : rows && prepare(rows)
  }
  return values
}
