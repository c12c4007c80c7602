import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { Search } from '../../search/search.js'

interface Locals {
  readonly parent?: object
  readonly search?: Search
  readonly total?: number
  readonly collections?: Readonly<Record<string, readonly object[]>>
}

export default function Index({
  r,
  resources = [],
  parent,
  search,
  total,
  collections,
}: ViewProps<object, Locals>): VNode {
  r.title = r.t('title_index', useOutline().names)
  const shown = [...resources].length
  const count = total ?? shown
  const searchable = Object.keys(search?.fields ?? {})
  const sortable = searchable.filter((name) => !/(_id|Id)$/.test(name))
  const isFiltered = Object.keys(search?.values ?? {}).length > 0
  return (
    <>
      <R.Render view="page_header" parent={parent}>
        {r.can('new') && <R.LinkTo to="new" class="mr-button mr-button-primary" />}
      </R.Render>

      {search && searchable.length > 0 && (count > 0 || isFiltered) && (
        <details class="mr-panel mr-filters" open={isFiltered}>
          <summary>{r.t('index_filters')}</summary>
          <R.FormFor to="index" search={search} collections={collections}>
            {(f) => (
              <>
                <R.Render view="form_search_attrs" f={f} />
                <div class="mr-actions">
                  <f.Submit />
                  {isFiltered && <R.LinkTo to="index" labelKey="index_reset" class="mr-button" />}
                </div>
              </>
            )}
          </R.FormFor>
        </details>
      )}

      {shown === 0 ? (
        <p class="mr-empty">
          {r.t(count > 0 ? 'index_no_page' : isFiltered ? 'index_no_match' : 'index_empty')}
        </p>
      ) : (
        <>
          <div class="mr-toolbar">
            <p>{r.t('index_total', { count })}</p>
            {search && sortable.length > 0 && count > 1 && (
              <p class="mr-sorts">
                <span>{r.t('index_sort')}</span>
                {sortable.map((field) => (
                  <R.SortLink search={search} field={field} />
                ))}
              </p>
            )}
          </div>
          <ul class="mr-panel mr-list">
            <R.RenderCollection view="list_item" />
          </ul>
        </>
      )}
      {search && <R.Pagination search={search} total={count} />}
    </>
  )
}
