import { isAmongRows } from '../../access/admit.js'
import { whereIfAny } from '../../access/allowed-rows.js'
import { ForbiddenError } from '../../access/errors.js'
import { criteriaOf, fixedValues } from '../../models/reading/criteria.js'
import { isStored, storedRecord } from '../../models/records.js'
import type { Change, NestedChanges, Watcher } from '../../models/saving/change.js'
import { Refusal } from '../../models/saving/refusal.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import { permittedInRow } from '../form-input.js'

// Under `strictAccess`, a nested row obeys the rules of its own resource controller, where it has one.

/** The schema's fields that write a column or an association: `tag_ids` writes `taggings`, and `author` its foreign key. */
function fieldsBehind({ definition, fields }: Change, name: string): string[] {
  if (fields.has(name)) return [name]
  const writers = [...definition.associations.values()].flatMap((each) => {
    if (each.steps?.[0]?.name === name) return each.foreignKey
    return each.kind === 'belongsTo' && each.foreignKey === name ? each.name : []
  })
  return writers.filter((writer) => fields.has(writer))
}

async function confinedRow(visit: RequestVisit, change: Change): Promise<Change> {
  const { definition, record, values } = change
  const { access } = visit
  const rules = access.rulesOf(definition)
  if (!rules || !values) return change
  const names = await permittedInRow(visit, definition)
  const takes = (name: string): boolean =>
    fieldsBehind(change, name).every((field) => names?.includes(field) ?? true)
  const question = access.question(definition)
  const ruled = [question && whereIfAny(question, 'create'), await access.scopeOf(rules)].map((where) =>
    fixedValues(definition, where ?? {}),
  )
  const fixed = isStored(record) ? {} : Object.assign({}, ...ruled)
  if (definition.key.length === 1) delete fixed[definition.key[0] as string]
  const kept = Object.entries(values).map(([name, value]) => [
    name,
    takes(name) ? value : isStored(record) ? undefined : record[name],
  ])
  const nested = change.nested.filter(({ association }) => takes(association.name))
  const taken = <Value>(all: Readonly<Record<string, Value>> = {}): Record<string, Value> =>
    Object.fromEntries(Object.entries(all).filter(([name]) => takes(name)))
  const [translations, linked] = [taken(change.translations), taken(change.linked)]
  return { ...change, nested, translations, linked, values: { ...Object.fromEntries(kept), ...fixed } }
}

/** Takes from each row what its `permit` leaves out, and gives a new one the values of its rule and `scope`. */
export async function confineRows(visit: RequestVisit, change: Change): Promise<Change> {
  const nested: NestedChanges[] = []
  for (const { association, changes } of change.nested) {
    const rows: Change[] = []
    for (const row of changes) rows.push(await confineRows(visit, await confinedRow(visit, row)))
    nested.push({ association, changes: rows })
  }
  return { ...change, nested }
}

/** Asks the ability about each row as it was and as it is written, and holds it to its `scope`. */
export function watchRows({ access }: RequestVisit): Watcher {
  return async ({ definition, path, record, values }, written) => {
    const rules = path === '' ? undefined : access.rulesOf(definition)
    if (!rules || (!written && !isStored(record))) return
    const action = values ? (isStored(record) ? 'update' : 'create') : 'destroy'
    const row = written ? storedRecord(definition, written) : record
    if (!(await access.allows(access.question(definition), action, row)))
      throw new ForbiddenError(`${definition.name}#${action}`)
    const scope = await criteriaOf(definition, await access.scopeOf(rules))
    if (!(await isAmongRows(definition, row, scope))) throw new Refusal(path, 'refused')
  }
}
