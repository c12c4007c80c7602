import type { Site } from '../../../views-runtime/core/site.js'
import { humanize } from '../../../views-runtime/words/inflector.js'
import type { Omission } from '../catalog/catalog.js'
import { type DatabaseTables, readDatabase } from '../catalog/read-database.js'
import { bulkBlock } from '../code/edit-source.js'
import { snakeCase } from '../code/names.js'
import { applyChanges, type Changes, type Files, readIfExists, regenerate } from '../code/write-files.js'
import { addRoutes } from '../generators/config-files.js'
import { mayBeBlank } from '../generators/from-database/columns.js'
import { formattedColumns, modelFromPlan } from '../generators/from-database/model.js'
import { planResources } from '../generators/from-database/plan-resources.js'
import type { ResourcePlan, TablePlan } from '../generators/from-database/plan-table.js'
import { testTablesPath, testTablesSql } from '../generators/from-database/test-tables.js'
import { migrationOf } from '../generators/resource/migrations.js'
import { appForTests } from '../generators/resource/tests.js'
import { controllerSource, localeFile } from '../generators/resource-files.js'
import { abilityPath, addTenantRules, findTenancy, referenceGraph } from '../generators/tenants.js'
import { refreshExistingTypes } from '../project/declarations.js'
import { openApp, withoutPluralForm } from '../project/open-app.js'
import type { Command } from '../terminal/command.js'
import { columns } from '../terminal/output.js'

const openToAnyone = `The app is open to anyone until you set up access: whoever is on this machine can read, change and delete these rows.
Run "npx magic-resource generate auth" before you let others reach it.`

export const generateFromDatabase: Command = {
  name: 'generate from-database',
  args: ['[tables...]'],
  summary: "Write models, controllers, routes, texts and a menu for the database's tables",
  details: `It only reads the database of db/database.ts. Without names, it takes all tables and views on the search path.
A table of another schema is named sales.orders, and all of that schema 'sales.*'.`,
  options: {
    force: { summary: 'Replace models, controllers and texts that exist, unless they have been edited' },
  },
  async run({ args, switches }) {
    const app = await openApp()
    const findings = await readDatabase(args, app.site.inflector)
    const plans = planResources(findings, app.site.inflector)
    const files: Files = Object.assign({}, ...plans.map((plan) => resourceFiles(app.site, plan)))
    applyChanges([
      regenerate({ ...files, ...testTables(findings, plans) }, switches.has('force'), [testTablesPath]),
      ...routesFor(app.site, plans),
      tenantRulesFor(app.site, plans),
      { notes: report(findings.omissions, plans) },
    ])
    await refreshExistingTypes()
    if (plans.length === 0) {
      console.error('\nNothing was written, because no table is left.')
      return 1
    }
    const count = plans.length === 1 ? '1 resource' : `${plans.length} resources`
    console.log(`\nWrote ${count}. Start the app with "npm start".`)
    if (!app.options.authorize) console.log(`\n${openToAnyone}`)
    return 0
  },
}

function resourceFiles(site: Site, plan: ResourcePlan): Files {
  const { resource, singular } = plan.names
  const { targets } = site.place(resource, site.defaultContext)
  return {
    [`app/models/${singular}.ts`]: modelFromPlan(plan),
    [`app/controllers/${resource}/${site.defaultContext}_controller.ts`]: controllerSource(
      plan.names,
      !plan.isReadOnly && (targets.size === 0 || targets.has('bulk')),
    ),
    ...textsFile(site, plan),
  }
}

/** `ArtistId` is labelled "Artist" where it is a foreign key, and otherwise "Artist ID". */
function labelOf(name: string, { table, belongsTo }: ResourcePlan): string {
  const role = belongsTo.find(({ foreignKey }) => foreignKey === name)?.name
  const words = role && name.length === 1 ? role : snakeCase(name)
  const isChosen = table.foreignKeys.some(({ columns }) => columns.length === 1 && columns[0] === name)
  if (words === 'id') return 'ID'
  return (humanize(words) || name) + (words.endsWith('_id') && !isChosen ? ' ID' : '')
}

/** The names are the table's own words, with the accents that the resource's name has lost. */
function textsFile({ inflector, texts }: Site, plan: ResourcePlan): Files {
  const { table, names, fields, timestamps = [] } = plan
  const words = snakeCase(table.name) || names.resource
  const isEnglish = /^\w*[a-z]$/.test(words)
  const plural = isEnglish ? inflector.plural(words) : words
  // A key for any other name would be read as a pattern or a plural form. Those fields keep their default label.
  const labelled = [...fields.map(({ name }) => name), ...timestamps].filter(
    (name) => !/[#/:]/.test(name) && withoutPluralForm(`label_${name}`) === `label_${name}`,
  )
  return localeFile(
    texts.defaultLanguage.tag,
    names.resource,
    [humanize(isEnglish ? inflector.singular(plural) : words), humanize(plural)],
    labelled.map((name) => [name, labelOf(name, plan)]),
  )
}

const trashBlock = ", () => {\n    post('bulk', { on: 'collection' })\n    action('restore')\n  }"

function routeArguments({ names, key, isReadOnly, canCreate, softDelete }: TablePlan): string {
  const resource = `'${names.resource}'`
  if (key.length === 0) return `${resource}, { only: 'index' }`
  if (isReadOnly) return `${resource}, { only: ['index', 'show'] }`
  const block = softDelete ? trashBlock : bulkBlock
  return (canCreate ? resource : `${resource}, { except: ['new', 'create'] }`) + block
}

/** Adds the resources that have no routes yet. What the app has decided about the others stays. */
function routesFor(site: Site, plans: readonly ResourcePlan[]): Changes[] {
  const added = plans.filter(
    ({ names }) => site.place(names.resource, site.defaultContext).targets.size === 0,
  )
  return addRoutes({
    calls: added.map((plan) => ['resources', routeArguments(plan)]),
    menu: added.flatMap(({ names, isJoin }) => (isJoin ? [] : `${names.resource}#index`)),
  })
}

function tenantRulesFor(site: Site, plans: readonly ResourcePlan[]): Changes {
  const tenancy = findTenancy(site)
  if (!tenancy) return {}
  const graph = referenceGraph(site)
  const keyOf = (resource: string): string | undefined =>
    (site.models.get(resource) ?? plans.find(({ names }) => names.resource === resource))?.key[0]
  for (const { names, fields, belongsTo } of plans) {
    const references = belongsTo.map(({ name, target, foreignKey = `${name}_id`, references }) => ({
      name,
      foreignKey,
      target: target.resource,
      references: references ?? (keyOf(target.resource) as string),
      isOptional: fields.some((field) => field.name === foreignKey && field.nullable),
    }))
    // A model that exists may be kept, so a rule must do with the associations that it has.
    if (!graph.has(names.resource)) graph.set(names.resource, references)
  }
  return addTenantRules(
    readIfExists(abilityPath),
    tenancy,
    graph,
    plans.map(({ names }) => names.resource),
  )
}

/** The tables that a migration creates are in the tests' database already. */
function testTables({ existing }: DatabaseTables, plans: readonly TablePlan[]): Files {
  const tables = [...plans.map(({ table }) => table), ...existing].filter(({ name }) => !migrationOf(name))
  return plans.length > 0 && appForTests() ? { [testTablesPath]: testTablesSql(tables) } : {}
}

function guessesOf(plan: ResourcePlan): Omission[] {
  const { table, newKey, softDelete, fields, belongsTo, isReadOnly } = plan
  const about = (column: string, reason: string): Omission => ({ subject: `${table.name}.${column}`, reason })
  const isLinked = (column: string): boolean =>
    belongsTo.some(({ name, foreignKey = `${name}_id` }) => foreignKey === column)
  return [
    ...formattedColumns(plan).map(({ timestampFormat }) => ({
      subject: table.name,
      reason: `Timestamps are written as ${timestampFormat}`,
    })),
    ...(newKey ? [about(newKey.name, `New keys are made by ${newKey.source}`)] : []),
    ...(softDelete ? [about(softDelete, 'A delete only sets')] : []),
    ...fields
      .filter((each) => mayBeBlank(each) && !isReadOnly)
      .map(({ name }) => about(name, 'May be blank')),
    ...table.foreignKeys
      .filter(({ isGuessed, columns }) => isGuessed && isLinked(columns.join()))
      .map((key) => about(`${key.columns} → ${key.table}`, 'Associations without a constraint')),
  ]
}

/** What was guessed, by kind; what was left out; and what is wrong with the database. */
function report(skipped: readonly Omission[], plans: readonly ResourcePlan[]): string[] {
  const guesses = new Map<string, Set<string>>()
  for (const { subject, reason } of plans.flatMap(guessesOf))
    guesses.set(reason, (guesses.get(reason) ?? new Set<string>()).add(subject))
  const omissions = [...skipped, ...plans.flatMap((plan) => plan.omissions)]
  const sections = {
    'Guessed from the rows, and written into the models': [...guesses].map(([reason, subjects]) => [
      `${reason}: ${[...subjects].join(', ')}`,
    ]),
    'Left out': omissions.map(({ subject, reason }) => [subject, reason]),
    'Wrong in the database': plans.flatMap(({ table }) => table.faults.map((fault) => [table.name, fault])),
  }
  return Object.entries(sections).flatMap(([title, rows]) =>
    rows.length > 0
      ? `${title}:
${columns(rows, '  ')}`
      : [],
  )
}
