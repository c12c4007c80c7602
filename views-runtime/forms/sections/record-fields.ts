import { versionNames } from '../../edits/shown/shown.js'
import { submittedValue } from '../../fields/values/submitted.js'
import { isPersisted } from '../../records/subject.js'
import { hiddenInput } from '../../rendering/elements.js'
import { hasCode } from './error-index.js'
import type { Section } from './form.js'

/**
 * The version of the record that the user has seen. After other errors that is still the submitted one. Once the
 * user has been told of a conflict, it is the current one, so that saving again succeeds.
 */
export function versionField({ form, object, typed, name }: Section): string {
  const column = versionNames.find((spelling) => object[spelling] !== undefined)
  if (column === undefined || form.isGet || !isPersisted(object)) return ''
  const sent = hasCode(form.errors?.get(''), 'stale') ? undefined : submittedValue(typed, column)
  const isUsable = typeof sent === 'number' || (typeof sent === 'string' && sent !== '')
  return hiddenInput(`${name}[${column}]`, isUsable ? sent : (object[column] ?? 0))
}
