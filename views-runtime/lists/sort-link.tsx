import type { ComponentChildren } from 'preact'
import { subjectScope } from '../core/scope.js'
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
import { NoSearchError, NotSortableError } from './errors.js'
import { listSetting } from './list-setting.js'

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
