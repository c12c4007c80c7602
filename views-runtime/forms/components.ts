import { Pagination } from '../lists/pagination.js'
import { SortLink } from '../lists/sort-link.js'
import { FormFor } from './form-for.js'

export const formComponents = { FormFor, SortLink, Pagination } as const
