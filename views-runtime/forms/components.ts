import { FormFor } from './form-for.js'
import { Pagination } from './pagination.js'
import { SortLink } from './sort-link.js'

export const formComponents = { FormFor, SortLink, Pagination } as const
