import { FormFor } from './form-for.js'
import { Pagination, SortLink } from './search-links.js'

export const formComponents = { FormFor, SortLink, Pagination } as const
