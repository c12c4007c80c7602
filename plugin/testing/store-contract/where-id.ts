import type { Condition, SearchValue } from '../../../views-runtime/search/search.js'

export function whereId(id: unknown): Condition {
  return { fields: ['id'], predicate: 'eq', value: id as SearchValue }
}
