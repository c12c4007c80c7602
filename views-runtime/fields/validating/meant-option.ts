import type { StandardSchemaV1 } from '@standard-schema/spec'
import { describeSchema } from '../describing/describe-schema.js'
import { submittedValue } from '../values/submitted.js'

/**
 * The option of a union that an object or a list is meant for, by its kind and its tags. Undefined where several
 * could be: if each overlooked what it dislikes, the first would always win, and the right one's rules never run.
 */
export function meantOption<Option extends object>(
  options: readonly Option[],
  value: unknown,
): Option | undefined {
  const fitting = options.filter((option) => {
    const { type, fields = [] } = describeSchema(option as StandardSchemaV1)
    if (type !== (Array.isArray(value) ? 'array' : 'object')) return false
    return [...fields].every(([name, { choices, optional, nullable }]) => {
      const isTag = choices?.length === 1 && !optional && !nullable
      return !isTag || choices[0] === submittedValue(value, name)
    })
  })
  return fitting.length === 1 ? fitting[0] : undefined
}
