import { hash, randomBytes } from 'node:crypto'
import { stampName } from '../../views-runtime/core/scope.js'
import { submittedValue } from '../../views-runtime/fields/values/submitted.js'
import { isLocalPath } from '../../views-runtime/paths/current-path.js'
import { keyOf } from '../../views-runtime/records/key.js'
import { modelOf } from '../../views-runtime/records/model.js'

/** What a form says about itself, in one hidden field. It grants nothing, so it needs no signature. */
export interface FormStamp {
  /** Random, and new each time that the form is rendered. */
  readonly id: string
  /** A digest of the actor that it was rendered for. Empty for a guest. */
  readonly owner: string
  /** The page that shows it, if that is known. */
  readonly page: string | undefined
}

/** Empty for an actor that cannot be told from others. */
export function ownerDigest(id: string, actor: unknown): string {
  if (!actor) return ''
  const key = typeof actor === 'object' ? keyOf(actor) : String(actor)
  const kind = modelOf(Object(actor))?.name ?? actor.constructor?.name
  return key === undefined ? '' : hash('sha256', `${id} ${kind} ${key}`, 'base64url').slice(0, 16)
}

export function writeStamp(actor: unknown, page = ''): string {
  const id = randomBytes(12).toString('base64url')
  return `${id} ${ownerDigest(id, actor)} ${page}`
}

export function stampIn(body: unknown): FormStamp | undefined {
  const text = submittedValue(body, stampName)
  const [id = '', owner = '', page] = typeof text === 'string' ? text.split(' ') : []
  if (!/^[\w-]{16}$/.test(id)) return undefined
  return { id, owner, page: isLocalPath(page) ? page : undefined }
}
