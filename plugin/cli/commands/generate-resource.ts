import { existsSync } from 'node:fs'
import type { Site } from '../../../views-runtime/core/site.js'
import { humanize } from '../../../views-runtime/words/inflector.js'
import type { App } from '../../app/load-app.js'
import { standardActions } from '../../routing/standard-actions.js'
import { bulkBlock } from '../code/edit-source.js'
import { tableOf } from '../code/model-file.js'
import { type GeneratedNames, resourceNames } from '../code/names.js'
import { applyChanges, type Changes, type Files, readIfExists, regenerate } from '../code/write-files.js'
import { addRoutes, hasMenu } from '../generators/config-files.js'
import { manifestWith } from '../generators/manifest.js'
import { type FieldArgument, readFields, typeNames } from '../generators/resource/fields.js'
import {
  columnChanges,
  migrationOf,
  migrationPath,
  migrationSource,
} from '../generators/resource/migrations.js'
import { inversesOf, parentFiles, withParents } from '../generators/resource/parents.js'
import { appForTests, sampleRows, testSource } from '../generators/resource/tests.js'
import { controllerSource, localeFile, modelFromFields } from '../generators/resource-files.js'
import {
  abilityPath,
  addTenantRules,
  allowsTest,
  findTenancy,
  isUniqueAcrossTenants,
  pathToTenant,
  referenceGraph,
  referencesIn,
  type Tenancy,
  uniquePerTenant,
} from '../generators/tenants.js'
import { refreshExistingTypes } from '../project/declarations.js'
import { openApp } from '../project/open-app.js'
import type { Command } from '../terminal/command.js'
import { InvalidProjectError, UsageError } from '../terminal/errors.js'

export const generateResource: Command = {
  name: 'generate resource',
  args: ['<name>', '[field:type...]'],
  summary: 'Write a model, a migration, a controller, a route, texts and a test',
  details: `Example: magic-resource generate resource books title:string author:references status:enum:open,closed

The types are ${typeNames.join(', ')}.
A field is required unless :optional follows, and :unique may follow too. editor:references:users names the resource
that it refers to. Without fields, it adds a context to a model that exists.`,
  options: {
    context: { value: '<name>', summary: "The controller's context. By default the app's default context" },
    shared: { summary: 'In an app with tenants: its rows belong to none, and all may read them' },
    force: { summary: 'Replace files that exist, unless they have been edited' },
  },
  async run({ args: [name = '', ...words], values, switches }) {
    const asked = readFields(words)
    if (!/^[a-z][a-z\d_]*$/.test(values.context ?? 'crud')) {
      throw new UsageError(
        `"${values.context}" cannot be a context. Write small letters, digits and underscores.`,
      )
    }
    const app = await openApp()
    const names = resourceNames(name, app.site.inflector)
    const { resource } = names
    const { fields, access, isTestable } = await withAccess(
      app.site,
      names,
      await withParents(app.site, names, asked),
      switches.has('shared'),
    )
    const context = values.context ?? app.site.defaultContext
    const route = routeFor(app, resource, context)
    const migration = migrationPath(`create_${resource}`)
    const hasTable = fields.length > 0 && existsSync(migration)
    // Later migrations rely on the columns that the first one creates.
    const keepsMigration = hasTable && columnChanges(resource).length > 0

    const inverses = inversesOf(app.site, names, fields)
    const hasMany = inverses.filter(({ owner }) => owner === resource).map(({ entry }) => entry)
    const test = route.path && isTestable ? testFiles(app, names, fields, context, route.path) : {}
    const hasBulkRoute = route.args !== undefined || app.site.place(resource, context).targets.has('bulk')
    const own = {
      ...modelFiles(app, names, fields, hasMany, keepsMigration ? undefined : migration),
      [`app/controllers/${resource}/${context}_controller.ts`]: controllerSource(names, hasBulkRoute),
      ...test,
    }
    const manifest = fields.some(({ isAttachment }) => isAttachment) ? manifestWith('flydrive') : undefined
    const notes = [
      !test &&
        'No test was written, because tests have no database of their own with the tables and rows it needs.',
      !isTestable &&
        'No test was written, because the ability lets no user write these rows or choose their parents.',
      hasTable &&
        (keepsMigration
          ? `Kept ${migration}, because later migrations change its table. Change the columns in a new migration.`
          : `A database that has run ${migration} keeps its old columns. Start with an empty database, or restore that file and change the columns in a new migration.`),
      manifest !== undefined && 'Run "npm install", for flydrive.',
    ]
    applyChanges([
      regenerate(own, switches.has('force')),
      parentFiles(
        names,
        inverses.filter(({ owner }) => owner !== resource),
      ),
      ...addRoutes({
        calls: route.args === undefined ? [] : [['resources', route.args]],
        menu: hasMenu() ? [listPattern(app, resource, context)] : [],
      }),
      ...access,
      { files: manifest, notes: notes.filter((note) => note !== false) },
    ])
    await refreshExistingTypes()
    if (route.path) console.log(`\nStart the app with "npm run dev", and open ${route.path}.`)
    return 0
  },
}

/** In an app with tenants, the resource gets its rule, and a reference to its tenant where it needs one. */
async function withAccess(
  site: Site,
  names: GeneratedNames,
  given: readonly FieldArgument[],
  isShared: boolean,
): Promise<{ fields: readonly FieldArgument[]; access: Changes[]; isTestable: boolean }> {
  const { resource } = names
  const tenancy = findTenancy(site)
  if (!tenancy) {
    if (isShared)
      throw new UsageError(
        '--shared is for an app with tenants. Run "generate auth tenant:references" first.',
      )
    return { fields: given, access: [], isTestable: true }
  }
  const graph = referenceGraph(site)
  if (given.length > 0) graph.set(resource, referencesIn(given))
  const path = pathToTenant(tenancy, graph, resource)
  if (isShared && path)
    throw new UsageError(
      `${resource} cannot be shared, because ${path[0]?.name} leads to one ${tenancy.name}.`,
    )

  // A parent can stand for the tenant only where every row has one, and no index needs the tenant's column.
  const needsColumn =
    path?.length !== 1 &&
    (!path ||
      path.some(({ isOptional }) => isOptional) ||
      given.some(({ name, isUnique }) => isUnique && isUniqueAcrossTenants(tenancy, graph, resource, name)))
  const getsColumn = needsColumn && given.length > 0 && !isShared && resource !== tenancy.target
  const fields = [...given, ...(getsColumn ? await tenantField(site, names, tenancy, given) : [])]
  if (getsColumn) graph.set(resource, referencesIn(fields))

  const ability = readIfExists(abilityPath)
  const rules = addTenantRules(ability, tenancy, graph, [resource], isShared)
  const note = `Added ${tenancy.name}:references, so that each ${tenancy.name} has ${resource} of its own.${path ? '' : ' For a table that all of them read, pass --shared.'}`
  const keepsRule = given.length > 0 && rules.notes?.length === 0
  const reminder = `${abilityPath} has a rule for ${resource} already. Check that it fits these fields.`
  return {
    fields: uniquePerTenant(tenancy, graph, resource, fields),
    access: [{ notes: [...(getsColumn ? [note] : []), ...(keepsRule ? [reminder] : [])] }, rules],
    isTestable: allowsTest(rules.files?.[abilityPath] ?? ability, resource, graph.get(resource) ?? []),
  }
}

function tenantField(
  site: Site,
  names: GeneratedNames,
  { name, foreignKey, target }: Tenancy,
  others: readonly FieldArgument[],
): Promise<FieldArgument[]> {
  const rival = others.find((field) => field.name === name || field.name === foreignKey)
  if (rival)
    throw new UsageError(
      `The name ${rival.name} stands for a row's tenant in this app. Write ${name}:references:${target}, or choose another name.`,
    )
  return withParents(site, names, readFields([`${name}:references:${target}`]))
}

function modelFiles(
  { site }: App,
  names: GeneratedNames,
  fields: readonly FieldArgument[],
  hasMany: readonly string[],
  migration: string | undefined,
): Files {
  const { resource, singular } = names
  const model = `app/models/${singular}.ts`
  if (fields.length === 0) {
    if (existsSync(model) && site.models.has(resource)) return {}
    throw new UsageError(
      `${model} defines no model yet, so name its fields: magic-resource generate resource ${resource} title:string`,
    )
  }
  if (!existsSync('db/database.ts')) {
    throw new InvalidProjectError(
      'A generated model needs db/database.ts. Run "npx magic-resource install" first.',
    )
  }
  const language = site.texts.defaultLanguage.tag
  return {
    [model]: modelFromFields(names, fields, hasMany),
    ...(migration && { [migration]: migrationSource(resource, fields) }),
    ...localeFile(
      language,
      resource,
      [humanize(singular), humanize(resource)],
      fields.map(({ name }) => [name, humanize(name)]),
    ),
  }
}

/** Undefined where a test would lack a table, or might write to the app's real database. */
function testFiles(
  { site }: App,
  names: GeneratedNames,
  fields: readonly FieldArgument[],
  context: string,
  path: string,
): Files | undefined {
  const { resource } = names
  const app = appForTests()
  const others = fields
    .flatMap(({ association }) => association?.parent.resource ?? [])
    .filter((each) => each !== resource)
  const parents = sampleRows(others.flatMap((each) => site.models.get(each) ?? []))
  const hasTable = fields.length > 0 || migrationOf(tableOf(resource)) !== undefined
  if (!app || !parents || !hasTable) return undefined
  return {
    [`test/${resource}_${context}.test.ts`]: testSource(names, fields, parents, path, app.module),
    ...app.files,
  }
}

/** The arguments of `resources`, unless the app has routes there already, and the list's path where a test can use it. */
function routeFor({ site, table }: App, resource: string, context: string): { path?: string; args?: string } {
  const listPath = ({ path }: { path: string }): string => path.replace('(.:format)', '')
  const { targets } = site.place(resource, context)
  if (targets.size > 0) {
    const list = targets.get('create')?.routes[0]?.route
    const isPlain =
      list?.requiredParams.length === 0 && standardActions.every((action) => targets.has(action))
    return isPlain ? { path: listPath(list) } : {}
  }

  const path = `${table.prefix.path}/${resource}`
  const isTaken = table.routes.some((route) => `${listPath(route)}/`.startsWith(`${path}/`))
  const options = [
    ...(context === site.defaultContext ? [] : [`context: '${context}'`]),
    ...(isTaken ? [`path: '${context}/${resource}'`, `as: '${context}_${resource}'`] : []),
  ]
  return {
    path: isTaken ? `${table.prefix.path}/${context}/${resource}` : path,
    args: `'${resource}'${options.length > 0 ? `, { ${options.join(', ')} }` : ''}${bulkBlock}`,
  }
}

function listPattern({ site }: App, resource: string, context: string): string {
  return `${resource}${context === site.defaultContext ? '' : `::${context}`}#index`
}
