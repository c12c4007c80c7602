import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { IndexLocals } from '../../lists/list-locals.js'

export default function SortLinks({
  r,
  search,
}: ViewProps<object, Required<Pick<IndexLocals, 'search'>>>): VNode | null {
  const sortable = Object.keys(search.fields).filter((name) => !/(_id|Id)$/.test(name))
  if (sortable.length === 0) return null
  return (
    <p class="mr-sorts">
      <span>{r.t('index_sort')}</span>
      {sortable.map((field) => (
        <R.SortLink search={search} field={field} />
      ))}
    </p>
  )
}
