import { unknownField } from '../../../../../views-runtime/fields/field.js'
import { nameFieldOf } from '../../../../models/defining/display-name.js'
import type { CatalogColumn } from '../../../catalog/catalog.js'
import { member } from '../../../code/expressions.js'
import { plainName } from '../../../code/words.js'
import type { TablePlan } from '../planning/plan.js'

/** The columns that a person would call a row by. None where only its key will do. */
function nameColumns({ fields, table, names, key }: TablePlan): CatalogColumn[] {
  const texts = fields.filter(
    ({ name, storage, choices }) =>
      storage === 'text' && !choices && !table.foreignKeys.some(({ columns }) => columns.includes(name)),
  )
  const called = (pattern: string): CatalogColumn[] =>
    texts.filter(({ name }) => new RegExp(`^(?:${pattern})$`, 'u').test(plainName(name))).slice(0, 1)
  const own = `(?:${names.singular}|${names.singular.split('_').at(-1)})`
  const person = [...called('(?:first|given)_?name'), ...called('(?:last|family|sur)_?name')]
  const candidates = [
    called(`(?:${own}_?|full_?|display_?|company_?)?name`),
    person.length === 2 ? person : [],
    called(`(?:${own}_?)?(?:title|label|subject|heading)|${own}`),
    called(`user_?name|login|email|${own}_?(?:desc|description|number|no|code)`),
    texts.filter(({ name }) => key.length === 1 && key[0] === name),
    texts.filter(({ nullable }) => !nullable || key.length === 0).slice(0, 1),
  ]
  return candidates.find((columns) => columns.length > 0) ?? []
}

/** A model's `displayName`. Undefined where the model finds the same name by itself. */
export function displayNameSource(plan: TablePlan): string | undefined {
  const columns = nameColumns(plan)
  const strings = plan.fields.filter(
    ({ storage, choices }) => ['text', 'uuid', 'other'].includes(storage) && !choices,
  )
  const byDefault = nameFieldOf(
    new Map(strings.map(({ name }) => [name, { ...unknownField, type: 'string' }])),
  )
  const [first, second] = columns
  if (!second && first?.name === byDefault) return undefined

  const values = columns.map(({ name }) => member('row', name))
  if (second) return `(row) => [${values.join(', ')}].join(' ')`
  if (first) return `(row) => ${values[0]}${first.nullable ? ` ?? ''` : ''}`
  const parts = plan.key.map((name) => `\${${member('row', name)}}`)
  return parts.length > 0 ? `(row) => \`#${parts.join('_')}\`` : undefined
}
