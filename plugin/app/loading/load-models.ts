import { join } from 'node:path'
import { type ModelDescription, modelOf } from '../../../views-runtime/records/model.js'
import { modulesBelow } from './app-files.js'
import { importModule, loadEach } from './import-module.js'
import type { Config } from './load-config.js'

/** The results of `defineModel` that the files of `app/models` export, by resource name. */
export async function loadModels({ options, folders }: Config): Promise<Map<string, ModelDescription>> {
  const candidates: readonly unknown[] =
    options.models ?? (await exportsBelow(join(folders.code, 'app/models')))
  const models = candidates.flatMap((value) => modelOf(Object(value)) ?? [])
  return new Map(models.map((model) => [model.name, model]))
}

async function exportsBelow(folder: string): Promise<unknown[]> {
  const modules = await loadEach(modulesBelow(folder), importModule)
  return [...modules.values()].flatMap((exports) => Object.values(exports))
}
