import { readFileSync } from 'node:fs'
import { modulesBelow } from '../../../loading/app-files.js'
import type { App } from '../../../loading/load-app.js'
import { addRoute } from '../../generators/add-route.js'
import type { Files } from '../../generators/write-files.js'
import { showFile } from '../../location.js'
import type { TablePlan } from '../planning/plan.js'

interface ConfigChanges {
  readonly files: Files
  /** What must be added by hand, to a file of an unusual shape. */
  readonly leftToDo: readonly string[]
}

function routeArguments({ names, key, isReadOnly, canCreate }: TablePlan): string {
  const resource = `'${names.resource}'`
  if (key.length === 0) return `${resource}, { only: 'index' }`
  if (isReadOnly) return `${resource}, { only: ['index', 'show'] }`
  return canCreate ? resource : `${resource}, { except: ['new', 'create'] }`
}

/** Adds the resources that have no routes yet. What the app has decided about the others stays. */
export function configChanges({ site }: App, plans: readonly TablePlan[]): ConfigChanges {
  const added = plans.filter(
    ({ names }) => site.place(names.resource, site.defaultContext).targets.size === 0,
  )
  if (added.length === 0) return { files: {}, leftToDo: [] }
  const calls = added.map(routeArguments)
  const file = modulesBelow('config').get('routes')
  let source = file && readFileSync(file, 'utf8')
  for (const args of calls) source = file && source && addRoute(file, source, args)
  if (file && source) return { files: { [showFile(file)]: source }, leftToDo: [] }
  return {
    files: {},
    leftToDo: [['Add this to your routes:', ...calls.map((args) => `  resources(${args})`)].join('\n')],
  }
}
