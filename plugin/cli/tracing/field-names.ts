import { readFileSync } from 'node:fs'
import { relative } from 'node:path'
import type { ModelDescription } from '../../../views-runtime/records/model.js'
import { readFieldPath } from '../../../views-runtime/records/model.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { App } from '../../app/load-app.js'
import { timestampNames } from '../../models/table-facts.js'
import { sourceFiles } from '../sources/source-files.js'

const declared = new WeakMap<App, ReadonlySet<string>>()

/** `check` opens no database, so any word in the app's code outside its views counts as a possible column. */
function wordsOf(app: App): ReadonlySet<string> {
  const files = declared.has(app)
    ? []
    : [...sourceFiles(app.folders.source).values()].filter(
        (file) => !/^app.views|\.d\.ts$/.test(relative(app.folders.source, file)),
      )
  const words =
    declared.get(app) ??
    new Set(files.flatMap((file) => readFileSync(file, 'utf8').match(/[\p{L}\p{N}_]+/gu) ?? []))
  declared.set(app, words)
  return words
}

export function ownNames({
  schema,
  computed,
  key,
  associations = new Map(),
  searchable,
}: ModelDescription): string[] {
  const counts = [...associations.keys()].map((name) => `${name}_count`)
  return [
    ...(schema.fields?.keys() ?? []),
    ...computed.keys(),
    ...key,
    ...associations.keys(),
    ...counts,
    ...searchable.keys(),
  ]
}

/** Why a name is no field path of a model. Undefined where it may be one. */
export function fieldProblem(app: App, model: ModelDescription, path: string): string | undefined {
  const { via, end, name } = readFieldPath(model, path)
  const owner = via.at(-1)?.target ?? model
  const names = ownNames(owner)
  if (
    end !== 'column' ||
    !owner.schema.fields ||
    names.includes(name) ||
    timestampNames.includes(name) ||
    wordsOf(app).has(name)
  )
    return undefined
  return `The model ${owner.name} has no field "${name}".${didYouMean(name, names)}`
}

/** The field that a partial such as `books/_value_price` or `_input_price` replaces. */
export function replacedField(view: string): string | undefined {
  return /(?:^|\/)_(?:value|input)_([^/]+)$/.exec(view)?.[1]
}

/** Why such a partial of a resource can never be used. */
export function partialProblem(app: App, resource: string, view: string): string | undefined {
  const [model, field] = [app.site.models.get(resource), replacedField(view)]
  return model && field ? fieldProblem(app, model, field) : undefined
}
