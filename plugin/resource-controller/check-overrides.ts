import type { Place } from '../../views-runtime/core/place.js'
import type { Site } from '../../views-runtime/core/site.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import {
  aCount,
  aFunction,
  anObject,
  aString,
  type Expectation,
  isMap,
  listOf,
  oneOf,
  shape,
  that,
} from '../app/config/expectations.js'
import type { Definition } from '../models/definition.js'
import type { Row } from '../stores/store.js'
import { InvalidResourceController } from './errors.js'
import type { ResourceControllerOptions } from './options.js'

function orStep(expected: Expectation): Expectation {
  return (value, ...place) => (typeof value === 'function' ? undefined : expected(value, ...place))
}

const aBulkAction = that(
  "'destroy', or an object of functions",
  (value) =>
    value === 'destroy' || (isMap(value) && Object.values(value).every((each) => typeof each === 'function')),
)

function expectations({ fields }: Definition): Record<keyof ResourceControllerOptions, Expectation> {
  const fieldNames = listOf(fields.size > 0 ? oneOf(...fields.keys()) : aString)
  return {
    before: that('an array', Array.isArray),
    csrf: oneOf(true, false),
    include: listOf(aString),
    order: (value, ...place) => listOf(aString)([value].flat(), ...place),
    perPage: aCount,
    permit: orStep(fieldNames),
    fields: orStep(listOf(aString)),
    columns: orStep(listOf(aString)),
    tabs: orStep(anObject),
    bulkActions: orStep(listOf(aBulkAction)),
    csv: orStep(oneOf(true, false)),
    related: orStep(listOf(aString)),
    scope: aFunction,
    find: aFunction,
    findParent: aFunction,
    build: aFunction,
    assign: aFunction,
    collections: aFunction,
    locals: aFunction,
    afterSave: aFunction,
    afterCommit: aFunction,
    nextPath: aFunction,
    serialize: aFunction,
  }
}

/** Checks the options, and tells them from the actions, which are all other functions. */
export function splitOverrides(
  definition: Definition,
  overrides: Row,
): [ResourceControllerOptions, actions: Row] {
  const expected = expectations(definition)
  const options: Row = {}
  const actions: Row = {}
  for (const [key, value] of Object.entries(overrides)) {
    if (typeof value === 'function' && !Object.hasOwn(expected, key)) actions[key] = value
    else options[key] = value
  }
  shape(expected)(options, '', `resourceController(${definition.name})`)
  return [options, actions]
}

/** A misspelt `scope` would pass for an action, and leave every row open. */
export function requireRoutes(definition: Definition, actions: readonly string[], site: Site): void {
  const unrouted = actions.find((name) => !site.routes.some(({ action }) => action === name))
  if (unrouted === undefined) return
  const advice =
    didYouMean(unrouted, Object.keys(expectations(definition))) || ' Declare one in config/routes.ts.'
  throw new InvalidResourceController(
    definition.name,
    `"${unrouted}" is no step, and no route leads to an action of that name.${advice}`,
  )
}

/** A route to an action with the name of a step would run no action, while its function ran as that step. */
export function requireNoRoutedStep(
  { name }: Definition,
  options: ResourceControllerOptions,
  { targets }: Place,
): void {
  const [clash] =
    Object.entries(options).find(([key, value]) => typeof value === 'function' && targets.has(key)) ?? []
  if (clash === undefined) return
  throw new InvalidResourceController(
    name,
    `"${clash}" is a step, and a route leads to an action of that name. Rename the action, and keep its URL with the route's option action: get('${clash}', { action: 'other_name' }).`,
  )
}
