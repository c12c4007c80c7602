import type { Site } from '../../views-runtime/core/site.js'
import { isChosen, translationsName } from '../../views-runtime/records/model.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import { underscore } from '../../views-runtime/words/inflector.js'
import type { Definition } from '../models/definition.js'
import { knownFacts } from '../models/table-facts.js'
import { MisnamedRule } from './errors.js'
import { allRules } from './rules.js'

// The words in CASL's rules. A `cannot` under a wrong name would forbid nothing, so such a name is an error.

/** A rule as the app wrote it. */
export interface WrittenRule {
  readonly action?: unknown
  readonly subject?: unknown
  readonly inverted?: boolean
  readonly fields?: unknown
  readonly conditions?: unknown
}

/** By action, another word under which a `cannot` forbids it: CASL's own, or that of its form. */
export const forbiddenAlsoBy: ReadonlyMap<string, string> = new Map([
  ['index', 'read'],
  ['show', 'read'],
  ['destroy', 'delete'],
  ['update', 'edit'],
  ['create', 'new'],
])

/** Words that people use for an action, and that no rule knows. */
const synonyms: ReadonlyMap<string, string> = new Map([
  ['list', 'index'],
  ['view', 'show'],
  ['add', 'create'],
  ['change', 'update'],
  ['modify', 'update'],
  ['write', 'update'],
  ['remove', 'destroy'],
])

interface Vocabulary {
  readonly resources: ReadonlySet<string>
  readonly contexts: ReadonlySet<string>
  readonly actions: ReadonlySet<string>
  /** The resources whose bulk actions may have any name. */
  readonly open: ReadonlySet<string>
}

const vocabularies = new WeakMap<Site, Vocabulary>()

function vocabularyOf(site: Site): Vocabulary {
  const known = vocabularies.get(site)
  if (known) return known
  const { routes, models } = site
  const rules = allRules(site)
  const unrouted = rules.flatMap(({ place, bulkActions = [] }) => [
    ...place.actions.keys(),
    ...(bulkActions === 'any' ? [] : bulkActions),
  ])
  const vocabulary = {
    resources: new Set([...routes.map(({ resource }) => resource), ...models.keys()]),
    contexts: new Set(routes.map(({ context }) => context)),
    actions: new Set([
      'manage',
      ...[...forbiddenAlsoBy].flat(),
      ...routes.map(({ action }) => action),
      ...unrouted,
    ]),
    open: new Set(
      rules.flatMap(({ place, bulkActions }) => (bulkActions === 'any' ? [place.resource, 'all'] : [])),
    ),
  }
  vocabularies.set(site, vocabulary)
  return vocabulary
}

function refuse(word: string, advice: string): void {
  if (advice) throw new MisnamedRule(word, advice)
}

/** A word that resembles nothing here may serve the app's own checks. */
export function checkWords({ action, subject }: WrittenRule, site: Site): void {
  const { resources, contexts, actions, open } = vocabularyOf(site)
  let knowsActions = false
  for (const each of [subject ?? 'all'].flat()) {
    const isString = typeof each === 'string'
    const [name = '', context] = String(isString ? each : Object(each).name).split('::')
    if (context !== undefined && !contexts.has(context)) refuse(context, didYouMean(context, contexts))
    if (isString && (name === 'all' || resources.has(name))) knowsActions ||= !open.has(name)
    else {
      const plural = site.inflector.plural(underscore(name))
      refuse(name, resources.has(plural) ? ` Write '${plural}'.` : didYouMean(name, resources))
    }
  }
  for (const word of knowsActions ? [action].flat().map(String) : []) {
    const meant = synonyms.get(word.toLowerCase())
    if (!actions.has(word)) refuse(word, meant ? ` Write '${meant}'.` : didYouMean(word, actions))
  }
}

/** Checks a rule's fields, and those in its conditions. It does nothing while the model's columns are not known. */
export function checkFieldNames({ fields = [], conditions }: WrittenRule, model: Definition): void {
  const columns = knownFacts(model)?.columns
  if (!columns) return
  const associations = [...model.associations.values()].flatMap((each) => [
    each.name,
    isChosen(each) ? each.foreignKey : each.name,
    `${each.name}_count`,
  ])
  const known = new Set([
    ...columns.keys(),
    ...model.fields.keys(),
    ...associations,
    ...[...model.translated].map(translationsName),
  ])
  for (const path of [...[fields].flat().map(String), ...Object.keys(Object(conditions))]) {
    const [name = ''] = path.split('.')
    if (known.has(name) || /^[$_]|\*/.test(name) || model.searchable.has(name)) continue
    // `afterLoad` may add any field.
    refuse(
      name,
      didYouMean(name, known) || (model.options.afterLoad ? '' : ` "${model.name}" has no such field.`),
    )
  }
}
