import { readFileSync } from 'node:fs'
import type { App } from '../../../../app/load-app.js'
import { modulesBelow } from '../../../../app/loading/app-files.js'
import { addRoute, bulkBlock } from '../../../code/add-route.js'
import { indented } from '../../../code/expressions.js'
import type { Files } from '../../../code/write-files.js'
import { showFile } from '../../../terminal/location.js'
import { menuFile } from '../../app/menu-file.js'
import type { ResourcePlan, TablePlan } from '../planning/plan.js'

interface ConfigChanges {
  readonly files: Files
  /** What must be added by hand, to a file of an unusual shape. */
  readonly leftToDo: readonly string[]
}

function routeArguments({ names, key, isReadOnly, canCreate }: TablePlan): string {
  const resource = `'${names.resource}'`
  if (key.length === 0) return `${resource}, { only: 'index' }`
  if (isReadOnly) return `${resource}, { only: ['index', 'show'] }`
  return (canCreate ? resource : `${resource}, { except: ['new', 'create'] }`) + bulkBlock
}

function routesFile(calls: readonly string[]): Files | undefined {
  const file = modulesBelow('config').get('routes')
  if (file === undefined) return undefined
  const source = calls.reduce<string | undefined>(
    (text, args) => text && addRoute(file, text, args),
    readFileSync(file, 'utf8'),
  )
  return source === undefined ? undefined : { [showFile(file)]: source }
}

/** Adds the resources that have no routes yet. What the app has decided about the others stays. */
export function configChanges({ site }: App, plans: readonly ResourcePlan[]): ConfigChanges {
  const added = plans.filter(
    ({ names }) => site.place(names.resource, site.defaultContext).targets.size === 0,
  )
  if (added.length === 0) return { files: {}, leftToDo: [] }
  const calls = added.map(routeArguments)
  const entries = added.flatMap(({ names, isJoin }) => (isJoin ? [] : `${names.resource}#index`))
  const routes = routesFile(calls)
  // An entry without its route would stop the boot.
  const menu = routes && menuFile(entries)
  const steps = [
    routes ? undefined : byHand('routes', calls, (args) => `resources(${args})`),
    menu ? undefined : byHand('menu', entries, (entry) => `'${entry}',`),
  ]
  return { files: { ...routes, ...menu }, leftToDo: steps.filter((step) => step !== undefined) }
}

function byHand(place: string, items: readonly string[], lineFor: (item: string) => string): string {
  return `Add this to your ${place}:\n${indented(items.map(lineFor))}`
}
