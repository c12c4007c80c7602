import type { FormErrors } from '../../views-runtime/fields/form-errors.js'
import { fieldError, ownError } from '../../views-runtime/fields/form-errors.js'
import type { Row } from '../stores/store.js'
import type { Definition } from './definition.js'

/** Ends a write from any depth, undoes its transaction, and becomes an error for the user. */
export class Refusal extends Error {
  readonly code = 'FST_MAGIC_REFUSED'
  readonly statusCode: number = 422
  /** For a broken unique constraint: the model, and the values that another of its rows holds. */
  duplicate?: { readonly definition: Definition; readonly values: Row }

  constructor(
    /** The field at fault, as in `lines.0.quantity`. Empty for the record as a whole. */
    readonly path: string,
    /** Names the text `error_<reason>`. */
    readonly reason: string,
    /** What to say in place of that text. */
    readonly explanation?: string,
    readonly values?: Readonly<Record<string, unknown>>,
  ) {
    super(explanation ?? fieldError(reason, 'en', values).message)
  }

  errorsIn(locale: string): FormErrors {
    const { path, reason, explanation, values } = this
    return { [path]: [explanation ? ownError(explanation) : fieldError(reason, locale, values)] }
  }
}

/** Someone has written a column between the reading of its record and the save, which must start again. */
export class StaleWriteError extends Refusal {
  constructor() {
    super('', 'stale')
  }
}

/** The database would go on to delete or change rows that the user may not. */
export class ForbiddenCascade extends Refusal {
  override readonly statusCode = 403

  constructor(path: string) {
    super(path, 'cascade')
  }
}

/** What `refuse` gives. */
export class AppRefusal extends Refusal {
  constructor(
    message: string,
    path: string,
    /** The name of the model whose form `path` lies in, once that is known. */
    readonly model?: string,
  ) {
    super(path, 'refused', message)
  }
}

/**
 * Throw this from a hook, a step or an action to undo the running write. The user gets the message, at `field` if
 * that is given. A message that is written like a code, such as `out_of_stock`, shows the text `error_out_of_stock`.
 *
 * @example
 * if (after.stock < 0) throw refuse('Not enough stock', 'stock')
 */
export function refuse(message: string, field = ''): Error {
  return new AppRefusal(message, field)
}
