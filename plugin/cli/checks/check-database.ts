import type { App } from '../../app/load-app.js'
import type { Definition } from '../../models/definition.js'
import { columnsOf, learnPath, sortsOf } from '../../models/reading/criteria.js'
import { tableFacts } from '../../models/table-facts.js'
import { servedAt } from '../../resource-controller/served.js'

/** The columns that need an index, by model. The value says whether lists are also sorted by the column. */
async function needsOf({ site }: App): Promise<Map<Definition, Map<string, boolean>>> {
  const needs = new Map<Definition, Map<string, boolean>>()
  function note(definition: Definition, column: string, isSorted: boolean): void {
    const own = needs.get(definition) ?? new Map<string, boolean>()
    needs.set(definition, own.set(column, isSorted || own.get(column) === true))
  }
  const served = site.routes.flatMap(({ resource, context }) => servedAt(site.place(resource, context)) ?? [])
  for (const definition of site.models.values() as Iterable<Definition>) {
    const options = served.filter((each) => each.definition === definition).map(({ options }) => options)
    const orders = [undefined, ...options.map(({ order }) => order)].flatMap((order) =>
      sortsOf(definition, order).slice(0, 1),
    )
    for (const path of [...definition.searchable.values(), ...orders.map(({ field }) => field)]) {
      const { via, end, name } = await learnPath(definition, path)
      if (end === 'column') note(via.at(-1)?.target ?? definition, name, true)
    }
    for (const association of definition.associations.values()) {
      if (association.kind === 'belongsTo') note(definition, association.foreignKey, false)
      if (association.kind !== 'through') note(association.target, columnsOf(association)[1], false)
    }
  }
  return needs
}

/** The `CREATE INDEX` statements that the app's searches, sorts and associations lack. */
export async function missingIndexes(app: App): Promise<string[]> {
  const statements: string[] = []
  for (const [definition, columns] of await needsOf(app)) {
    await tableFacts(definition)
    const needs = Array.from(columns, ([column, isSorted]) => ({ column, isSorted }))
    statements.push(...(await definition.store.missingIndexes(needs)))
  }
  return [...new Set(statements)]
}
