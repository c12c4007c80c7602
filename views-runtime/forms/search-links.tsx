import type { ComponentChildren } from 'preact'
import { humanize } from '../inflector.js'
import { queryAndFragment } from '../paths/query-string.js'
import type { Search } from '../search/search.js'
import { useScope } from '../views/current-scope.js'

export function SortLink(props: {
  search: Search
  field: string
  children?: ComponentChildren
}): ComponentChildren {
  const { search, field, children } = props
  const [sort] = search.sorts
  const s = `${field} ${sort?.field === field && sort.direction === 'asc' ? 'desc' : 'asc'}`
  const href = queryAndFragment({ ...useScope().visit.query, q: { ...search.values, s } }, ['page'])
  return (
    <a class="mr-sort-link" href={href}>
      {children ?? humanize(field)}
    </a>
  )
}

export function Pagination({ search, total }: { search: Search; total: number }): ComponentChildren {
  const { query } = useScope().visit
  const pages = Array.from({ length: Math.ceil(total / search.perPage) }, (_, index) => index + 1)
  const links = pages.map((page) => (
    <a class="mr-page" href={queryAndFragment({ ...query, page }, [])}>
      {page}
    </a>
  ))
  return pages.length > 1 && <nav class="mr-pagination">{links}</nav>
}
