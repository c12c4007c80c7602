import { versionNames } from '../../views-runtime/forms/record-fields.js'
import { originalName } from '../../views-runtime/schema/moments.js'
import { plainNumberName } from '../../views-runtime/schema/read-number.js'
import { isSubmitted, submittedValue } from '../../views-runtime/schema/submitted.js'
import { MalformedInputError } from '../input/errors.js'
import type { Row } from '../models/store.js'
import type { Exchange } from './exchange.js'

async function permitted({ options: { permit }, request }: Exchange): Promise<readonly string[] | undefined> {
  return typeof permit === 'function' ? permit(request) : permit
}

/** The fields that the form leaves out: those that are not permitted, and those that the path or the scope fix. */
export async function lockedFields(exchange: Exchange): Promise<string[]> {
  const { definition, fixed } = exchange
  const names = await permitted(exchange)
  return [...definition.fields.keys()].filter(
    (name) => Object.hasOwn(fixed, name) || names?.includes(name) === false,
  )
}

/** Whether the body has none of the fields, while an object in it has. Saving that would change nothing. */
function isWrappedOtherwise(body: Row, { definition: { fields } }: Exchange): boolean {
  const hasField = (values: unknown): boolean =>
    isSubmitted(values) && Object.keys(values).some((name) => fields.has(name))
  return !hasField(body) && Object.values(body).some(hasField)
}

/** The permitted part of the body. A form sends it under the singular name, and a JSON client may do without. */
export async function permittedInput(exchange: Exchange): Promise<Row> {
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

  const names = await permitted(exchange)
  if (names === undefined) return input
  const keys = [...names, ...names.map(originalName), ...names.map(plainNumberName), ...versionNames]
  return Object.fromEntries(Object.entries(input).filter(([key]) => keys.includes(key)))
}
