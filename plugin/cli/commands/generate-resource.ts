import { existsSync, readFileSync } from 'node:fs'
import type { App } from '../../app/load-app.js'
import { modulesBelow } from '../../app/loading/app-files.js'
import { standardActions } from '../../routing/standard-actions.js'
import { addRoute, bulkBlock } from '../code/add-route.js'
import { findModelFile } from '../code/model-file.js'
import { type GeneratedNames, resourceNames } from '../code/resource-names.js'
import { type Files, refuseExisting, writeFiles } from '../code/write-files.js'
import { appForTests } from '../generators/app/app-for-tests.js'
import { manifestWith } from '../generators/app/manifest.js'
import { hasMenu, menuFile } from '../generators/app/menu-file.js'
import { typeNames } from '../generators/resource/field-types.js'
import { type FieldArgument, readFields } from '../generators/resource/fields.js'
import { withParents } from '../generators/resource/find-parent.js'
import { inversesOf, parentFiles } from '../generators/resource/inverse-associations.js'
import { migrationOf, migrationPath } from '../generators/resource/migrations.js'
import { migrationTemplate, modelTemplate } from '../generators/resource/model-templates.js'
import { controllerTemplate, testTemplate, textsTemplate } from '../generators/resource/resource-templates.js'
import { sampleRows } from '../generators/resource/sample-rows.js'
import { declarationsPath } from '../project/declarations.js'
import { openApp } from '../project/open-app.js'
import { refreshTypes } from '../project/refresh-types.js'
import type { Command } from '../terminal/command.js'
import { InvalidProjectError, UsageError } from '../terminal/errors.js'
import { showFile } from '../terminal/location.js'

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
    force: { summary: 'Replace files that exist' },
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
    const fields = await withParents(app.site, names, asked)
    const context = values.context ?? app.site.defaultContext
    const route = routeFor(app, resource, context)
    const migration = migrationPath(resource)
    const isRewritten = fields.length > 0 && existsSync(migration)

    const inverses = inversesOf(app.site, names, fields)
    const hasMany = inverses.filter(({ owner }) => owner === resource).map(({ entry }) => entry)
    const parents = parentFiles(
      names,
      inverses.filter(({ owner }) => owner !== resource),
    )
    const test = route.path === undefined ? {} : testFiles(app, names, fields, context, route.path)

    const files = {
      ...modelFiles(app, names, fields, hasMany, migration),
      [`app/controllers/${resource}/${context}_controller.ts`]: controllerTemplate(
        names,
        route.args !== undefined || app.site.place(resource, context).targets.has('bulk'),
      ),
      ...test,
    }
    if (!switches.has('force')) refuseExisting(files)
    const routes = route.args === undefined ? {} : routesFile(route.args)
    const manifest = fields.some(({ isAttachment }) => isAttachment) ? manifestWith('flydrive') : undefined
    writeFiles({
      ...files,
      ...parents.files,
      ...routes,
      ...manifest,
      ...(routes && route.args && hasMenu() && menuFile([listPattern(app, resource, context)])),
    })
    if (existsSync(declarationsPath)) await refreshTypes()

    if (!test)
      console.log(
        '\nNo test was written, because tests have no database of their own with the tables and rows it needs.',
      )
    for (const step of parents.leftToDo) console.log(`\n${step}`)
    if (routes === undefined) console.log(`\nAdd this to your routes: resources(${route.args})`)
    if (isRewritten)
      console.log(
        `\nA database that has run ${migration} keeps its old columns. Change them in a new migration.`,
      )
    if (manifest) console.log('\nRun "npm install", for flydrive.')
    if (route.path) console.log(`\nStart the app with "npm run dev", and open ${route.path}.`)
    return 0
  },
}

function modelFiles(
  { site }: App,
  names: GeneratedNames,
  fields: readonly FieldArgument[],
  hasMany: readonly string[],
  migration: string,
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
    [model]: modelTemplate(names, fields, hasMany),
    [migration]: migrationTemplate(names, fields),
    [`config/locales/${language}/${resource}.yml`]: textsTemplate(names, fields, language),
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
  const hasTable = fields.length > 0 || migrationOf(findModelFile(resource)?.table ?? resource) !== undefined
  if (!app || !parents || !hasTable) return undefined
  return {
    [`test/${resource}_${context}.test.ts`]: testTemplate(names, fields, parents, path, app.module),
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

function routesFile(args: string): Files | undefined {
  const file = modulesBelow('config').get('routes')
  const changed = file && addRoute(file, readFileSync(file, 'utf8'), args)
  return changed ? { [showFile(file)]: changed } : undefined
}

function listPattern({ site }: App, resource: string, context: string): string {
  return `${resource}${context === site.defaultContext ? '' : `::${context}`}#index`
}
