import { existsSync } from 'node:fs'
import type { App } from '../../app/load-app.js'
import type { Omission } from '../catalog/catalog.js'
import { readDatabase } from '../catalog/read-database.js'
import { type Files, refuseExisting, writeFiles } from '../code/write-files.js'
import type { ResourcePlan } from '../generators/from-database/planning/plan.js'
import { planResources } from '../generators/from-database/planning/plan-resources.js'
import { configChanges } from '../generators/from-database/writing/config-changes.js'
import { modelSource } from '../generators/from-database/writing/model-source.js'
import { textsSource } from '../generators/from-database/writing/texts-source.js'
import { controllerTemplate } from '../generators/resource/resource-templates.js'
import { declarationsPath } from '../project/declarations.js'
import { openApp } from '../project/open-app.js'
import { refreshTypes } from '../project/refresh-types.js'
import { columns } from '../terminal/columns.js'
import type { Command } from '../terminal/command.js'

const openToAnyone = `The app is open to anyone until you set up access: whoever reaches it can read, change and delete these rows.
Run "npx magic-resource generate auth" before you let others reach it.`

export const generateFromDatabase: Command = {
  name: 'generate from-database',
  args: ['[tables...]'],
  summary: "Write models, controllers, routes, texts and a menu for the database's tables",
  details: `It only reads the database of db/database.ts. Without names, it takes all tables and views on the search path.
A table of another schema is named sales.orders, and all of that schema 'sales.*'.`,
  options: { force: { summary: 'Replace models, controllers and texts that exist' } },
  async run({ args, switches }) {
    const app = await openApp()
    const findings = await readDatabase(args, app.site.inflector)
    const plans = planResources(findings, app.site.inflector)
    const files: Files = Object.assign({}, ...plans.map((plan) => resourceFiles(app, plan)))
    if (!switches.has('force')) refuseExisting(files)
    const config = configChanges(app, plans)
    writeFiles({ ...files, ...config.files })
    if (existsSync(declarationsPath)) await refreshTypes()

    report([...findings.omissions, ...plans.flatMap(({ omissions }) => omissions)])
    for (const step of config.leftToDo) console.log(`\n${step}`)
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

function resourceFiles({ site }: App, plan: ResourcePlan): Files {
  const { resource, singular } = plan.names
  const { targets } = site.place(resource, site.defaultContext)
  const language = site.texts.defaultLanguage.tag
  return {
    [`app/models/${singular}.ts`]: modelSource(plan),
    [`app/controllers/${resource}/${site.defaultContext}_controller.ts`]: controllerTemplate(
      plan.names,
      !plan.isReadOnly && (targets.size === 0 || targets.has('bulk')),
    ),
    [`config/locales/${language}/${resource}.yml`]: textsSource(plan, language, site.inflector),
  }
}

function report(omissions: readonly Omission[]): void {
  const rows = omissions.map(({ subject, reason }) => [subject, reason])
  if (rows.length > 0) console.log(`\nLeft out:\n${columns(rows, '  ')}`)
}
