import { textControl } from '../../../views-runtime/fields/types/text.js'
import type { App } from '../../app/load-app.js'
import type { Definition } from '../../models/definition.js'
import { columnsOf, learnPath, sortsOf } from '../../models/reading/criteria.js'
import { tableFacts } from '../../models/table-facts.js'
import { servedAt } from '../../resource-controller/served.js'
import type { IndexNeed } from '../../stores/table-catalog.js'
import { type RuleColumn, ruleColumnsIn } from './rule-columns.js'

/** In characters of up to four bytes, within the 2,700 bytes that PostgreSQL allows. */
const maxIndexedLength = 675

/** A description or the like. Nobody sorts by it, no index helps the search in it, and PostgreSQL cannot index a long one. */
function isLongText({ fields }: Definition, column: string): boolean {
  const field = fields.get(column)
  return (
    field?.type === 'string' &&
    !field.choices &&
    (field.maxLength ?? Infinity) > maxIndexedLength &&
    textControl(field, column) === 'textarea'
  )
}

/** The columns that need an index, by model. The value says whether lists are also sorted by the column. */
async function needsOf({ site }: App): Promise<Map<Definition, Map<string, boolean>>> {
  const needs = new Map<Definition, Map<string, boolean>>()
  function note(definition: Definition, column: string, isSorted: boolean): void {
    const own = needs.get(definition) ?? new Map<string, boolean>()
    needs.set(definition, own.set(column, isSorted || own.get(column) === true))
  }
  const served = site.routes.flatMap(({ resource, context }) => servedAt(site.place(resource, context)) ?? [])
  for (const definition of site.models.values() as Iterable<Definition>) {
    if (!needs.has(definition)) needs.set(definition, new Map())
    const options = served.filter((each) => each.definition === definition).map(({ options }) => options)
    const orders = [undefined, ...options.map(({ order }) => order)].flatMap((order) =>
      sortsOf(definition, order).slice(0, 1),
    )
    for (const path of [...definition.searchable.values(), ...orders.map(({ field }) => field)]) {
      const { via, end, name } = await learnPath(definition, path)
      const owner = via.at(-1)?.target ?? definition
      if (end === 'column' && !isLongText(owner, name)) note(owner, name, true)
    }
    for (const association of definition.associations.values()) {
      if (association.kind === 'belongsTo') note(definition, association.foreignKey, false)
      if (association.kind !== 'through') note(association.target, columnsOf(association)[1], false)
    }
  }
  return needs
}

/** Under a rule, a list needs each of its orders within the rule's column. The key is the order of an unsorted one. */
async function withRules(
  definition: Definition,
  needs: readonly IndexNeed[],
  rules: readonly RuleColumn[],
): Promise<IndexNeed[]> {
  const { columns } = await tableFacts(definition)
  const [key] = definition.key
  const ruled = rules
    .filter(({ resources }) => resources.length === 0 || resources.includes(definition.name))
    .map(({ name }) => name)
    .filter((name) => columns.has(name) && name !== key)
  const orders = new Set(
    [key ?? [], needs.filter(({ isSorted }) => isSorted).map(({ column }) => column)].flat(),
  )
  const ordersWithin = (within: string): IndexNeed[] =>
    [...orders].filter((column) => column !== within).map((column) => ({ column, isSorted: true, within }))
  return [
    // Those that start with the column serve its filters too.
    ...needs.filter(({ column }) => !(key && ruled.includes(column))),
    ...[...new Set(ruled)].flatMap(ordersWithin),
  ]
}

/** The `CREATE INDEX` statements that the app's searches, sorts, associations and rules lack. */
export async function missingIndexes(app: App, files: Iterable<string>): Promise<string[]> {
  const rules = [...files].flatMap(ruleColumnsIn)
  const statements: string[] = []
  for (const [definition, columns] of await needsOf(app)) {
    const needs = Array.from(columns, ([column, isSorted]) => ({ column, isSorted }))
    statements.push(...(await definition.store.missingIndexes(await withRules(definition, needs, rules))))
  }
  return [...new Set(statements)]
}
