import type { FlashLink } from '../../../views-runtime/core/scope.js'
import { type FormErrors, ownError } from '../../../views-runtime/fields/form-errors.js'
import { fieldLabel } from '../../../views-runtime/texts/labels.js'
import { text } from '../../../views-runtime/texts/translate.js'
import { messagesOf } from '../../controllers/refusals.js'
import { RecordInUse, RecordInvalid } from '../../models/errors.js'
import { Refusal } from '../../models/refusal.js'
import { isRefusedWrite } from '../../stores/refused-write.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'
import type { Action } from './action.js'
import { messageAbout } from './after-write.js'
import { obstaclesTo } from './deleting.js'

/** Why the database or the app has refused an action. */
export interface Reason {
  readonly status: number
  readonly errors: FormErrors
  /** The records that are in the way of a delete. */
  readonly obstacles?: readonly FlashLink[]
}

export function isRefusal(error: unknown): error is Error {
  return (
    error instanceof Refusal ||
    error instanceof RecordInUse ||
    error instanceof RecordInvalid ||
    isRefusedWrite(error)
  )
}

/** Undefined for an error that is no refusal. */
export async function reasonAgainst(
  exchange: Exchange,
  { deletes }: Action,
  record: Row | undefined,
  error: unknown,
): Promise<Reason | undefined> {
  const { visit, place } = exchange
  if (!isRefusal(error)) return undefined
  if (error instanceof Refusal)
    return {
      status: error.reason === 'policy' ? 409 : error.statusCode,
      errors: error.errorsIn(visit.language.tag),
    }
  const { errors, explanation } = error as { errors?: FormErrors; explanation?: string }
  if (errors) return { status: 422, errors }
  if (explanation || !(error instanceof RecordInUse))
    return {
      status: 409,
      errors: { '': [explanation ? ownError(explanation) : text(visit, place, 'error_refused')] },
    }
  const obstacles = deletes && record ? await obstaclesTo(exchange, record) : []
  const records = obstacles.map(({ label }) => label).join(', ')
  const advice = records && text(visit, place, 'destroy_first', { records })
  return {
    status: 409,
    errors: { '': [`${await messageAbout(exchange, 'flash_in_use')} ${advice}`.trim()] },
    obstacles,
  }
}

/** Errors for a page without their form. A built-in message needs its field's label before it, and the app's own does not. */
export function sentenceOf({ visit, place }: Exchange, errors: FormErrors): string {
  const sentences = Object.entries(messagesOf(visit, errors)).map(([path, messages]) => {
    const isBuiltIn = path !== '' && errors[path]?.some((error) => typeof error === 'object' && error.code)
    const message = messages.join(', ')
    if (!isBuiltIn) return message
    return `${fieldLabel(visit, place, path)}${/^\p{P}/u.test(message) ? ':' : ''} ${message}`
  })
  return sentences.join('; ')
}
