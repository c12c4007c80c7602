import { existsSync, readFileSync } from 'node:fs'
import { modulesBelow } from '../../loading/app-files.js'
import type { App } from '../../loading/load-app.js'
import { standardActions } from '../../routing/standard-actions.js'
import type { Command } from '../command.js'
import { declarationsPath } from '../declarations.js'
import { InvalidProjectError, UsageError } from '../errors.js'
import { addRoute } from '../generators/add-route.js'
import { appForTests } from '../generators/app-for-tests.js'
import { type Field, fieldTypes, readFields } from '../generators/fields.js'
import { hasMenu, menuFile } from '../generators/menu-file.js'
import { migrationPath } from '../generators/migration-path.js'
import { type ResourceNames, resourceNames } from '../generators/resource-names.js'
import { type Files, refuseExisting, writeFiles } from '../generators/write-files.js'
import { showFile } from '../location.js'
import { openApp } from '../open-app.js'
import { refreshTypes } from '../refresh-types.js'
import { migrationTemplate, modelTemplate } from '../templates/model.js'
import { controllerTemplate, testTemplate, textsTemplate } from '../templates/resource.js'

export const generateResource: Command = {
  name: 'generate resource',
  args: ['<name>', '[field:type...]'],
  summary: 'Write a model, a migration, a controller, a route, texts and a test',
  details: `Example: magic-resource generate resource books title:string pages:integer:optional

The types are ${[...fieldTypes.keys()].join(', ')}. A field is required unless
:optional follows its type, and :unique may follow too. Without fields, it adds a context to a model that exists.`,
  options: {
    context: { value: '<name>', summary: "The controller's context. By default the app's default context" },
    force: { summary: 'Replace files that exist' },
  },
  async run({ args: [name = '', ...words], values, switches }) {
    const fields = readFields(words)
    if (!/^[a-z][a-z\d_]*$/.test(values.context ?? 'crud')) {
      throw new UsageError(
        `"${values.context}" cannot be a context. Write small letters, digits and underscores.`,
      )
    }
    const app = await openApp()
    const names = resourceNames(name, app.site.inflector)
    const { resource } = names
    const context = values.context ?? app.site.defaultContext
    const route = routeFor(app, resource, context)
    const migration = migrationPath(resource)
    const isRewritten = fields.length > 0 && existsSync(migration)

    const testApp = appForTests()

    const files = {
      ...modelFiles(app, names, fields, migration),
      [`app/controllers/${resource}/${context}_controller.ts`]: controllerTemplate(names),
      ...(route.path && {
        [`test/${resource}_${context}.test.ts`]: testTemplate(names, fields, route.path, testApp.module),
      }),
    }
    if (!switches.has('force')) refuseExisting(files)
    const routes = route.args === undefined ? {} : routesFile(route.args)
    writeFiles({
      ...files,
      ...testApp.files,
      ...routes,
      ...(routes && route.args && hasMenu() && menuFile([listPattern(app, resource, context)])),
    })
    if (existsSync(declarationsPath)) await refreshTypes()

    if (routes === undefined) console.log(`\nAdd this to your routes: resources(${route.args})`)
    if (isRewritten)
      console.log(
        `\nA database that has run ${migration} keeps its old columns. Change them in a new migration.`,
      )
    if (route.path) console.log(`\nStart the app with "npm run dev", and open ${route.path}.`)
    return 0
  },
}

function modelFiles({ site }: App, names: ResourceNames, fields: readonly Field[], migration: string): Files {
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
    [model]: modelTemplate(names, fields),
    [migration]: migrationTemplate(names, fields),
    [`config/locales/${language}/${resource}.yml`]: textsTemplate(names, fields, language),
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
    args: `'${resource}'${options.length > 0 ? `, { ${options.join(', ')} }` : ''}`,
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
