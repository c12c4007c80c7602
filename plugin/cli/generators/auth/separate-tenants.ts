import { existsSync } from 'node:fs'
import { placeName } from '../../../../views-runtime/core/place.js'
import type { App } from '../../../app/load-app.js'
import { block, importLine, property, quote } from '../../code/expressions.js'
import { findModelFile, tableOf } from '../../code/model-file.js'
import type { Changes } from '../../code/write-files.js'
import { type Replacements, template } from '../../project/package-files.js'
import { migrationOf, migrationPath, uniqueColumns } from '../resource/migrations.js'
import {
  abilityPath,
  addTenantRules,
  allowsTest,
  isUniqueAcrossTenants,
  pathToTenant,
  type ReferenceGraph,
  type Tenancy,
} from '../tenants.js'

// What `generate auth` does for an app whose users belong to a tenant.

/** A taken value would tell of another tenant. The unique columns of a table without a migration are unknown. */
function mayEditTenant({ target }: Tenancy): boolean {
  return migrationOf(tableOf(target))?.includes('.unique()') === false
}

/** The ability, with a rule for each model that the app has, and the resources whose generated tests it forbids. */
export function tenantAbility(
  { site, controllers }: App,
  tenancy: Tenancy,
  graph: ReferenceGraph,
  renames: Replacements,
): { changes: Changes[]; forbidden: string[] } {
  const routes = site.routes.filter(({ resource }) => !site.models.has(resource))
  const withCode = new Set(
    routes.filter((route) => controllers.has(placeName(route))).map(({ resource }) => resource),
  )
  const pages = new Set(routes.map(({ resource }) => resource).filter((resource) => !withCode.has(resource)))
  const source = template('tenants/ability.ts', {
    ...renames,
    "'tenants', { id:": `${quote(tenancy.target)}, { ${property(tenancy.references)}:`,
    "    can('manage', 'home')\n": [...pages]
      .map((resource) => `    can('manage', ${quote(resource)})\n`)
      .join(''),
    ...(!mayEditTenant(tenancy) && { ", 'edit', 'update'": '' }),
  })
  const rules = addTenantRules(source, tenancy, graph, [...site.models.keys()])
  const ability = rules.files?.[abilityPath] ?? source
  const notes = [
    `Each user sees only the rows of their own ${tenancy.name}. If that reference is no tenant, undo this and pass --tenant none.`,
    ...(withCode.size > 0
      ? [
          `These have a controller and no model, so they are closed until ${abilityPath} has a rule for them: ${[...withCode].join(', ')}.`,
        ]
      : []),
  ]
  return {
    changes: [{ files: { [abilityPath]: source }, notes }, rules],
    forbidden: [...graph].flatMap(([resource, references]) =>
      allowsTest(ability, resource, references) ? [] : resource,
    ),
  }
}

/** A migration after which the unique fields of the tables that exist tell no tenant of another's rows. */
export function uniquePerTenantMigration({ site }: App, tenancy: Tenancy, graph: ReferenceGraph): Changes {
  const indexes: string[] = []
  const notes: string[] = []
  for (const resource of site.models.keys()) {
    const [first] = pathToTenant(tenancy, graph, resource) ?? []
    if (!first) continue
    const table = tableOf(resource)
    const { indexed, others } = uniqueColumns(table)
    const isTelling = (column: string): boolean => isUniqueAcrossTenants(tenancy, graph, resource, column)
    for (const column of indexed.filter(isTelling)) {
      indexes.push(`{ table: '${table}', column: '${column}', within: '${first.foreignKey}' }`)
      notes.push(`${table}.${column} becomes unique for each ${first.name}.`)
    }
    for (const column of others.filter(isTelling))
      notes.push(
        `${table}.${column} is unique by a constraint, which tells a ${tenancy.name} of another's values. In a migration, replace it with a unique index on ${first.foreignKey} and ${column}.`,
      )
  }
  const source = template('tenants/unique-per-tenant.ts', {
    "[{ table: 'books', column: 'isbn', within: 'tenant_id' }]": block('[', indexes, ']'),
  })
  return {
    files: indexes.length > 0 ? { [migrationPath('unique_per_tenant', 3)]: source } : {},
    notes: notes.length > 0 ? [notes.join('\n')] : [],
  }
}

/** No user may create a tenant, so a script does. Gives its name, and its arguments for the required fields. */
export function tenantScript(
  { site }: App,
  { name, target, references }: Tenancy,
): Changes & { name: string; args: string[] } {
  const script = `create-${name}`
  const path = `scripts/${script}.ts`
  const { model, path: modelPath } = findModelFile(target) as { model: string; path: string }
  const source = template('tenants/create-tenant.ts', {
    "import { Tenant } from '../app/models/tenant.js'": importLine(model, modelPath, path),
    'Tenant.': `${model}.`,
    'create-tenant': script,
    tenant_id: `${name}_id`,
    '{ id }': references === 'id' ? '{ id }' : `{ ${property(references)}: id }`,
  })
  const fields = [...(site.models.get(target)?.schema.fields ?? [])]
  return {
    files: existsSync(path) ? {} : { [path]: source },
    name: script,
    args: fields.flatMap(([field, { optional }]) => (optional ? [] : field)),
  }
}
