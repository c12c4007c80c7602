import { resolve } from 'node:path'
import { register as registerCommonJs } from 'tsx/cjs/api'
import { register as registerModules } from 'tsx/esm/api'
import { type App, loadApp } from '../../app/load-app.js'
import { modulesBelow } from '../../app/loading/app-files.js'
import { NoAppError } from '../terminal/errors.js'

/** Loads the app in the working directory from its sources, without starting it. */
export async function openApp(): Promise<App> {
  requireApp()
  registerModules()
  registerCommonJs()
  // Where a file has been compiled in place, the loader takes the kind that the main script is of.
  process.argv[1] = resolve('server.ts')
  return loadApp({})
}

export function requireApp(): void {
  const config = modulesBelow('config')
  if (!config.has('routes') && !config.has('magic-resource')) throw new NoAppError(process.cwd())
}
