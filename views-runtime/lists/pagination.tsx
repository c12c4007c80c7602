import type { ComponentChildren } from 'preact'
import type { FormClass } from '../core/form-type.js'
import { subjectScope } from '../core/scope.js'
import { formClass, joinClasses } from '../forms/class-names.js'
import { currentPathWith } from '../paths/current-path.js'
import type { Subject } from '../records/subject.js'
import { useScope } from '../rendering/current-scope.js'
import type { Search } from '../search/search.js'
import { text } from '../texts/translate.js'
import { NoSearchError } from './errors.js'
import { listSetting } from './list-setting.js'

interface PaginationProps {
  /** Another subject than the current one, for the texts. */
  readonly of?: Subject
  readonly search: Search | Pick<Search, 'page' | 'perPage'>
  /** The query param of the page's number, for a second list on one page. */
  readonly param?: string
  readonly 'aria-label'?: string
  /** The number of records on all pages. */
  readonly total: number
  readonly class?: string
}

/** The pages that are shown on each side of the current one. */
const reach = 2

/** Links to the other pages of a list. Nothing where all fits on one. */
export function Pagination(props: PaginationProps): ComponentChildren {
  const { search, total, param = 'page' } = props
  if (!search || !(total >= 0)) throw new NoSearchError('<R.Pagination>', 'a search and a total')
  const { visit, place, type } = listSetting(subjectScope(useScope(), props))
  const { page: current, perPage } = search
  const last = Math.max(1, Math.ceil(Number(total) / perPage))
  if (last === 1 && current === 1) return null

  const classOf = (...names: FormClass[]): string =>
    names.map((name) => formClass(type, name)).reduce(joinClasses)
  const step = (name: 'previous' | 'next', page: number): ComponentChildren => {
    const label = text(visit, place, `pagination_${name}`)
    if (page < 1 || page > last)
      return <span class={classOf('mr-page', `mr-page-${name}`, 'mr-page-disabled')}>{label}</span>
    return (
      <a
        class={classOf('mr-page', `mr-page-${name}`)}
        href={currentPathWith(visit, { [param]: page })}
        rel={name === 'next' ? 'next' : 'prev'}
      >
        {label}
      </a>
    )
  }
  return (
    <nav
      class={joinClasses(classOf('mr-pagination'), props.class)}
      aria-label={props['aria-label'] ?? text(visit, place, 'pagination')}
    >
      {step('previous', Math.min(current - 1, last))}
      {pagesAround(Math.min(current, last), last).map((page) =>
        page === undefined ? (
          <span class={classOf('mr-page-gap')}>…</span>
        ) : (
          <a
            class={page === current ? classOf('mr-page', 'mr-page-current') : classOf('mr-page')}
            href={currentPathWith(visit, { [param]: page })}
            aria-label={text(visit, place, 'pagination_page', { page })}
            aria-current={page === current ? 'page' : undefined}
          >
            {page}
          </a>
        ),
      )}
      {step('next', current + 1)}
    </nav>
  )
}

/** The first, the last and those near the current one, with `undefined` for each gap of more than one page. */
function pagesAround(current: number, last: number): (number | undefined)[] {
  const near = Array.from({ length: 2 * reach + 1 }, (_, index) => current - reach + index)
  const pages = [...new Set([1, ...near.filter((page) => page > 1 && page < last), last])]
  return pages.flatMap((page, index) => {
    const skipped = page - (pages[index - 1] ?? 0) - 1
    return skipped === 0 ? page : [skipped === 1 ? page - 1 : undefined, page]
  })
}
