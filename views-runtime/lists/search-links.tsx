import createError from '@fastify/error'
import type { ComponentChildren } from 'preact'
import type { FormClass, FormType } from '../core/form-type.js'
import type { Place } from '../core/place.js'
import type { Visit } from '../core/scope.js'
import { placeOfScope, type Scope, subjectScope } from '../core/scope.js'
import { isSubmitted } from '../fields/values/submitted.js'
import type { AttributesOf } from '../forms/builder.js'
import { formClass, joinClasses } from '../forms/class-names.js'
import { currentPathWith } from '../paths/current-path.js'
import type { Subject } from '../records/subject.js'
import { useScope } from '../rendering/current-scope.js'
import type { Search, Sort } from '../search/search.js'
import { fieldLabel } from '../texts/labels.js'
import { text } from '../texts/translate.js'
import { didYouMean } from '../words/did-you-mean.js'

const NotSortableError = createError(
  'FST_MAGIC_NOT_SORTABLE',
  '<R.SortLink field="%s"> names a field that is not searchable. Write one of %s, or add it to searchable.%s',
)

const NoSearchError = createError(
  'FST_MAGIC_NO_SEARCH',
  "%s needs %s. Pass what parseSearch() or a model's search() gave, as a local of the page.",
)

/** Where sort and page links get their texts and class names from. */
function listSetting(scope: Scope): { visit: Visit; place: Place; type: FormType } {
  const { visit } = scope
  const { site } = visit
  return { visit, place: placeOfScope(scope), type: site.formTypes.get(site.defaultFormType) as FormType }
}

interface SortLinkOptions {
  /** Another subject than the current one, for the texts. */
  readonly of?: Subject
  readonly search: Search
  readonly field: string
  /** The direction of the first click. Defaults to `asc`. */
  readonly first?: Sort['direction']
  /** In place of the field's label. */
  readonly children?: ComponentChildren
}

/** A link that sorts the list by a field, or turns its order round. */
export function SortLink(
  props: SortLinkOptions & AttributesOf<'a', keyof SortLinkOptions | 'href'>,
): ComponentChildren {
  const { of, search, field, first = 'asc', children, ...attributes } = props
  if (!search) throw new NoSearchError('<R.SortLink>', 'a search')
  const { visit, place, type } = listSetting(subjectScope(useScope(), props))
  const searchable = [...Object.keys(search.fields), ...(search.sortable ?? [])]
  if (!searchable.includes(field))
    throw new NotSortableError(field, searchable.join(', '), didYouMean(field, searchable))

  const [sort] = search.sorts
  const current = sort?.field === field ? sort.direction : undefined
  const next = current === undefined ? first : current === 'asc' ? 'desc' : 'asc'
  const filters = isSubmitted(visit.query.q) ? visit.query.q : {}
  const classes = joinClasses(
    formClass(type, 'mr-sort-link'),
    current && formClass(type, `mr-sort-${current}`),
  )
  return (
    <a
      href={currentPathWith(visit, { q: { ...filters, s: `${field} ${next}` }, page: undefined })}
      title={current && text(visit, place, `sorted_${current}`)}
      {...(attributes as object)}
      class={joinClasses(classes, props.class)}
    >
      {children ?? fieldLabel(visit, place, field)}
    </a>
  )
}

interface PaginationProps {
  /** Another subject than the current one, for the texts. */
  readonly of?: Subject
  readonly search: Search | Pick<Search, 'page' | 'perPage'>
  /** The query param of the page's number, for a second list on one page. */
  readonly param?: string
  readonly 'aria-label'?: string
  /** The number of records on all pages. */
  readonly total: number
  /** Whether there are more than `total`. The link to the last page then has no number. */
  readonly hasMore?: boolean
  readonly class?: string
}

/** The pages that are shown on each side of the current one. */
const reach = 2

/** Links to the other pages of a list. Nothing where all fits on one. */
export function Pagination(props: PaginationProps): ComponentChildren {
  const { search, total, hasMore, param = 'page' } = props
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
        ) : hasMore && page === last ? (
          <a class={classOf('mr-page')} href={currentPathWith(visit, { [param]: 'last' })}>
            {text(visit, place, 'pagination_last')}
          </a>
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
