import type { ActionTraits } from '../../../views-runtime/core/place.js'
import { readForm } from '../../../views-runtime/edits/read-form.js'
import { describeSchema } from '../../../views-runtime/fields/describing/describe-schema.js'
import type { Field } from '../../../views-runtime/fields/field.js'
import { type FormErrors, fieldError } from '../../../views-runtime/fields/form-errors.js'
import { isSubmitted, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { associationThrough } from '../../../views-runtime/records/model.js'
import { inputOf } from '../../controllers/request-handle.js'
import type { Row } from '../../stores/store.js'
import { choiceSourcesOf } from '../choices/choice-sources.js'
import { evaluate } from '../choices/dependent-choices.js'
import { FormChoices } from '../choices/form-choices.js'
import type { Exchange } from '../exchange.js'
import type { Action } from './action.js'
import type { PageForm } from './pages.js'

export function inputFields({ schema }: ActionTraits): ReadonlyMap<string, Field> {
  return (schema && describeSchema(schema).fields) ?? new Map()
}

/** Whether a request comes from the action's own form, which sends its values under the singular name. */
export function hasFormInput({ request, visit, place }: Exchange): boolean {
  return isSubmitted(submittedValue(request.body, visit.site.inflector.singular(place.resource)))
}

function sentInput({ request, visit, place }: Exchange): unknown {
  return inputOf(request.body, visit.site.inflector.singular(place.resource), undefined)
}

/** A field that is named like one of the model's foreign keys, or in `collections`, has the same choices. */
export async function inputForm(exchange: Exchange, action: Action): Promise<PageForm | undefined> {
  if (!action.schema) return undefined
  const choices = new FormChoices(exchange, await choiceSourcesOf(exchange), inputFields(action))
  return { choices, sent: hasFormInput(exchange) ? sentInput(exchange) : undefined }
}

/** The valid values of an action's input, or its errors. */
export async function readInput(
  exchange: Exchange,
  action: Action,
): Promise<{ input?: unknown; errors?: FormErrors }> {
  const { definition, request, visit } = exchange
  if (!action.schema) return { input: {} }
  const { locale } = request.r
  const sent = sentInput(exchange)
  await (await inputForm(exchange, action))?.choices.settleSearches(sent)
  const reading = await readForm(action.schema, sent, { locale, timeZone: visit.timeZone })
  if (reading.errors) return reading

  const sources = await choiceSourcesOf(exchange)
  const fields = inputFields(action)
  const edited = (name: string): unknown =>
    fields.has(name) ? (submittedValue(reading.output, name) ?? null) : undefined
  const level = { definition, fields, record: (exchange.scope.record ?? {}) as Row, edited }
  for (const name of fields.keys()) {
    const values = [(reading.output as Row)[name] ?? []].flat()
    const whole = values.length > 0 ? await sources.of(name, associationThrough(definition, name)) : undefined
    const source = whole?.dependency?.narrowed(evaluate(whole.dependency, [level]).where) ?? whole
    const offered = new Set((await source?.having(values))?.map((choice) => source?.textFor(choice)))
    if (source && !values.every((value) => offered.has(keyText(value))))
      return { errors: { [name]: [fieldError('not_a_choice', locale)] } }
  }
  return { input: reading.output }
}
