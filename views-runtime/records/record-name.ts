import { modelOf } from '../model.js'

/** What a record is called: by its own `toString`, or else its `name`, its `title` or `#id`. */
export function recordName(record: object): string {
  const { toString: own, name, title, id = '' } = record as Record<string, unknown>
  if (modelOf(record) || (typeof own === 'function' && own !== Object.prototype.toString))
    return String(record)
  return (
    [name, title].find((each): each is string => typeof each === 'string' && each.trim() !== '') ?? `#${id}`
  )
}
