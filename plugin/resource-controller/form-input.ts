import { isExact, markExact } from '../../views-runtime/edits/exact-input.js'
import { sentNames } from '../../views-runtime/edits/reading/sent-value.js'
import { shownKey, shownName, versionNames } from '../../views-runtime/edits/shown/shown.js'
import { isSubmitted, submittedValue } from '../../views-runtime/fields/values/submitted.js'
import { chooseFormRoute } from '../../views-runtime/paths/path-to.js'
import { isOpen, type OpenFields } from '../../views-runtime/records/open-fields.js'
import { tieTo } from '../access/ties.js'
import { MalformedInputError } from '../input/errors.js'
import type { Definition } from '../models/definition.js'
import { nestedAssociations } from '../models/definition.js'
import type { RequestVisit } from '../requests/request-visit.js'
import type { Row } from '../stores/store.js'
import type { Exchange } from './exchange.js'

/** What cannot be seen is not written, unless `permit` says so. */
function writableNames(definition: Definition, open: OpenFields | undefined): string[] | undefined {
  if (!open?.has(definition.name)) return undefined
  return [...definition.fields.keys()].filter((name) => isOpen(open, definition, name))
}

async function permitted({
  definition,
  options: { permit },
  request,
  visit,
}: Exchange): Promise<readonly string[] | undefined> {
  return typeof permit === 'function'
    ? permit(request)
    : (permit ?? writableNames(definition, visit.openFields))
}

/** What a model's own resource controller lets a nested row of it write. Undefined for all. */
export async function permittedInRow(
  { access, openFields }: RequestVisit,
  definition: Definition,
): Promise<readonly string[] | undefined> {
  const rules = access.isStrict && access.rulesOf(definition)
  return rules ? ((await access.namesIn(rules.permit)) ?? writableNames(definition, openFields)) : undefined
}

/** The fields of nested rows that their own rules leave out, as in `rooms.area`. */
async function lockedInRows(
  visit: RequestVisit,
  definition: Definition,
  around: readonly Definition['fields'][],
): Promise<string[]> {
  const locked: string[] = []
  for (const { name, target, fields } of nestedAssociations(definition, around.at(-1) ?? definition.fields)) {
    const names = await permittedInRow(visit, target)
    const own = [...fields.keys()].filter(
      (field) => names?.includes(field) === false && !target.key.includes(field),
    )
    const deeper = around.includes(fields) ? [] : await lockedInRows(visit, target, [...around, fields])
    locked.push(...[...own, ...deeper].map((path) => `${name}.${path}`))
  }
  return locked
}

/** The foreign key that the form's own route fixes, which may be nested where the page's is not. */
async function tiedByRoute(
  { definition, scope, place }: Exchange,
  action: string,
): Promise<string | undefined> {
  const target = place.targets.get(action)
  const isNested = target?.routes.some(({ route }) => route.parents.length > 0)
  const route = target && isNested ? chooseFormRoute(scope, target, undefined).route : undefined
  const parent = route?.parents.findLast(({ param }) => route.requiredParams.includes(param))
  return parent && (await tieTo(definition, parent, scope.visit.site))?.foreignKey
}

/** The fields that the form leaves out: those that are not permitted, and those that the path or the scope fix. */
export async function lockedFields(exchange: Exchange, action: 'create' | 'update'): Promise<string[]> {
  const { definition, fixed } = exchange
  const names = await permitted(exchange)
  const tied = await tiedByRoute(exchange, action)
  const own = [...definition.fields.keys()].filter(
    (name) => Object.hasOwn(fixed, name) || name === tied || names?.includes(name) === false,
  )
  return [...own, ...(await lockedInRows(exchange.visit, definition, []))]
}

/** Whether the body has none of the fields, while an object in it has. Saving that would change nothing. */
function isWrappedOtherwise(body: Row, { definition: { fields } }: Exchange): boolean {
  const hasField = (values: unknown): boolean =>
    isSubmitted(values) && Object.keys(values).some((name) => fields.has(name.replace(/_translations$/, '')))
  return !hasField(body) && Object.values(body).some(hasField)
}

/** The values in the body. A form sends them under the singular name, and a JSON client may do without. */
export function sentInput(exchange: Exchange): Row {
  const { request, scope, place } = exchange
  const singular = scope.visit.site.inflector.singular(place.resource)
  const wrapped = submittedValue(request.body, singular)
  const isField = !isSubmitted(wrapped) && exchange.definition.fields.has(singular)
  const input = (isField ? undefined : wrapped) ?? request.body ?? {}
  if (!isSubmitted(input) || (input === request.body && isWrappedOtherwise(input, exchange))) {
    throw new MalformedInputError(
      `its body must be an object with the values, on their own or under the key "${singular}"`,
    )
  }

  return input
}

export async function permittedInput(exchange: Exchange, input: Row): Promise<Row> {
  const names = await permitted(exchange)
  if (names === undefined) return input
  const keys = [...names.flatMap(sentNames), ...versionNames, shownName, shownKey]
  const kept = Object.fromEntries(
    keys.flatMap((key) => (Object.hasOwn(input, key) ? [[key, submittedValue(input, key)]] : [])),
  )
  if (isExact(input)) markExact(kept)
  return kept
}
