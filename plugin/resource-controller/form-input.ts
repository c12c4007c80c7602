import { sentNames } from '../../views-runtime/edits/reading/sent-value.js'
import { versionNames } from '../../views-runtime/edits/shown.js'
import { childPath } from '../../views-runtime/fields/form-errors.js'
import { isSubmitted, submittedList } from '../../views-runtime/fields/values/submitted.js'
import { chooseFormRoute } from '../../views-runtime/paths/path-to.js'
import type { Access } from '../access/access.js'
import { whereIfAny } from '../access/allowed-rows.js'
import { writableFields } from '../access/fields.js'
import { linkToParent } from '../access/parent-link.js'
import { inputOf } from '../controllers/request-handle.js'
import { MalformedInputError } from '../input/errors.js'
import { type Definition, nestedAssociations } from '../models/definition.js'
import { fixedValues } from '../models/reading/criteria.js'
import { isStored } from '../models/records.js'
import { Refusal } from '../models/refusal.js'
import type { Change } from '../models/writing/change.js'
import type { Row } from '../stores/store.js'
import type { Exchange } from './exchange.js'

/** The fields of nested rows that their own rules leave out, as in `rooms.area`. */
async function lockedInRows(
  access: Access,
  definition: Definition,
  around: readonly Definition['fields'][],
): Promise<string[]> {
  const locked: string[] = []
  for (const { name, target, fields } of nestedAssociations(definition, around.at(-1) ?? definition.fields)) {
    const rules = access.rulesOf(target)
    const names = rules && (await writableFields(access, rules, 'update'))
    const own = [...fields.keys()].filter(
      (field) => names?.includes(field) === false && !target.key.includes(field),
    )
    const deeper = around.includes(fields) ? [] : await lockedInRows(access, target, [...around, fields])
    locked.push(...[...own, ...deeper].map((path) => `${name}.${path}`))
  }
  return locked
}

/** The foreign key that the form's own route fixes, which may be nested where the page's is not. */
async function keyFixedByRoute(
  { definition, scope, place }: Exchange,
  action: string,
): Promise<string | undefined> {
  const target = place.targets.get(action)
  const isNested = target?.routes.some(({ route }) => route.parents.length > 0)
  const route = target && isNested ? chooseFormRoute(scope, target, undefined).route : undefined
  const parent = route?.parents.findLast(({ param }) => route.requiredParams.includes(param))
  return parent && (await linkToParent(definition, parent, scope.visit.site))?.foreignKey
}

/** The fields that the form leaves out: those that are not permitted, and those that the path, the scope or a rule fix. */
export async function lockedFields(exchange: Exchange, action: 'create' | 'update'): Promise<string[]> {
  const { definition, rules, request, visit } = exchange
  // The rule for an update must hold after it too, so no other value could be saved.
  const question = action === 'update' ? visit.access.question(definition, rules) : undefined
  const fixed = {
    ...exchange.fixed,
    ...fixedValues(definition, (question && whereIfAny(question, action)) ?? {}),
  }
  const names = await writableFields(visit.access, rules, action, request.r.resource)
  const parentKey = await keyFixedByRoute(exchange, action)
  const own = [...definition.fields.keys()].filter(
    (name) => Object.hasOwn(fixed, name) || name === parentKey || names?.includes(name) === false,
  )
  return [...own, ...(await lockedInRows(visit.access, definition, []))]
}

/** Whether the body has none of the fields, while an object in it has. Saving that would change nothing. */
function isWrappedOtherwise(body: Row, { definition: { fields } }: Exchange): boolean {
  const hasField = (values: unknown): boolean =>
    isSubmitted(values) && Object.keys(values).some((name) => fields.has(name.replace(/_translations$/, '')))
  return !hasField(body) && Object.values(body).some(hasField)
}

/** The values in the body. A form sends them under the singular name, and a JSON client may do without. */
export function sentInput(exchange: Exchange): Row {
  const { request, visit, place, definition } = exchange
  const singular = visit.site.inflector.singular(place.resource)
  const input = inputOf(request.body, singular, definition)
  if (!isSubmitted(input) || (input === request.body && isWrappedOtherwise(input, exchange))) {
    throw new MalformedInputError(
      `its body must be an object with the values, on their own or under the key "${singular}"`,
    )
  }
  return input
}

/** Refuses input of which nothing can be written, as with a misspelt field. Its sender would take it for saved. */
export function requireWritableKey(
  { definition, fields, record, set = {} }: Change,
  sent: Row,
  permitted: readonly string[] = [...fields.keys()],
): void {
  const names = permitted.filter((name) => definition.takes(name, isStored(record)) && !(name in set))
  const keys = Object.keys(sent)
  const isSent = (name: string): boolean => sentNames(name).some((key) => keys.includes(key))
  const stray = keys.find((key) => !key.startsWith('_') && !versionNames.includes(key))
  // A schema whose fields cannot be read gets all that was sent.
  if (stray !== undefined && fields.size > 0 && !names.some(isSent)) throw new Refusal(stray, 'not_writable')
  requireKnownKeyInRows(definition, fields, sent, '')
}

function requireKnownKeyInRows(
  definition: Definition,
  fields: Definition['fields'],
  sent: Row,
  path: string,
): void {
  for (const rows of nestedAssociations(definition, fields)) {
    const known = new Set(
      [...rows.fields.keys()].filter((name) => !rows.target.key.includes(name)).flatMap(sentNames),
    )
    const isMany = rows.kind === 'hasMany'
    for (const [index, row] of (isMany ? submittedList(sent[rows.name]) : [sent[rows.name]]).entries()) {
      if (!isSubmitted(row) || known.size === 0) continue
      const at = isMany ? childPath(childPath(path, rows.name), index) : childPath(path, rows.name)
      const keys = Object.keys(row).filter((key) => !rows.target.hasColumn(key) || known.has(key))
      const stray = keys.find((key) => !key.startsWith('_'))
      if (stray !== undefined && !keys.some((key) => known.has(key) || key === '_destroy'))
        throw new Refusal(childPath(at, stray), 'not_writable')
      requireKnownKeyInRows(rows.target, rows.fields, row, at)
    }
  }
}
