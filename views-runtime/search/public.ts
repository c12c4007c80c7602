export { parseSearch, type SearchOptions } from './parse-search.js'
export type { Condition, Search, SearchValue, Sort } from './search.js'
