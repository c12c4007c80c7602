import { existsSync } from 'node:fs'
import type { App } from '../../app/load-app.js'
import { columns } from '../columns.js'
import type { Command } from '../command.js'
import { declarationsPath } from '../declarations.js'
import type { Omission } from '../from-database/catalog/catalog.js'
import type { ResourcePlan } from '../from-database/planning/plan.js'
import { planResources } from '../from-database/planning/plan-resources.js'
import { readDatabase } from '../from-database/read-database.js'
import { configChanges } from '../from-database/writing/config-changes.js'
import { modelSource } from '../from-database/writing/model-source.js'
import { textsSource } from '../from-database/writing/texts-source.js'
import { type Files, refuseExisting, writeFiles } from '../generators/write-files.js'
import { openApp } from '../open-app.js'
import { refreshTypes } from '../refresh-types.js'
import { controllerTemplate } from '../templates/resource.js'

const openToAnyone = `The app is open to anyone until you set up access: whoever reaches it can read, change and delete these rows.
See docs/authorization.md in node_modules/magic-resource before you let others reach it.`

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
    const plans = planResources(findings)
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
    console.log(`\nWrote ${count}. Start the app with "npm start".\n\n${openToAnyone}`)
    return 0
  },
}

function resourceFiles({ site }: App, plan: ResourcePlan): Files {
  const { resource, singular } = plan.names
  const language = site.texts.defaultLanguage.tag
  return {
    [`app/models/${singular}.ts`]: modelSource(plan),
    [`app/controllers/${resource}/${site.defaultContext}_controller.ts`]: controllerTemplate(plan.names),
    [`config/locales/${language}/${resource}.yml`]: textsSource(plan, language, site.inflector),
  }
}

function report(omissions: readonly Omission[]): void {
  const rows = omissions.map(({ subject, reason }) => [subject, reason])
  if (rows.length > 0) console.log(`\nLeft out:\n${columns(rows, '  ')}`)
}
