import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { IndexLocals } from '../../lists/list-locals.js'

export default function Index({ r, resources = [], ...locals }: ViewProps<object, IndexLocals>): VNode {
  const { parent, search, total, collections, columns, totals, tabs, bulk, csv, xlsx } = locals
  const { maxCounted = Number.POSITIVE_INFINITY } = locals
  const { names, actions, here, hasListItem } = useOutline()
  r.title = r.t('title_index', names)
  const shown = [...resources].length
  const count = total ?? shown
  const hasMore = count > maxCounted
  const isFiltered = Object.keys(search?.values ?? {}).length > 0
  return (
    <>
      <R.Render view="page_header" parent={parent}>
        <R.Slot {...locals} view="index_actions" />
        {csv && count > 0 && (
          <a class="mr-button" href={csv} download>
            {r.t('index_csv')}
          </a>
        )}
        {xlsx && count > 0 && (
          <a class="mr-button" href={xlsx} data-turbo="false">
            {r.t('index_xlsx')}
          </a>
        )}
        {actions.map((action) => (
          // magic-resource-ignore: the outline lists only actions that have a route
          <R.LinkTo to={action} params={{ _return: here }} class="mr-button" />
        ))}
        {r.can('new') && <R.LinkTo to="new" class="mr-button mr-button-primary" />}
      </R.Render>
      <R.Slot {...locals} view="index_top" />
      {tabs && <R.Render view="tabs" tabs={tabs} maxCounted={maxCounted} />}
      {search && (count > 0 || isFiltered) && (
        <R.Render view="search" search={search} collections={collections} tabs={tabs} />
      )}
      {shown === 0 ? (
        <p class="mr-empty">
          {r.t(count > 0 ? 'index_no_page' : isFiltered ? 'index_no_match' : 'index_empty')}
        </p>
      ) : (
        <div class="mr-listing">
          <div class="mr-toolbar">
            <p>
              {hasMore
                ? r.t('index_more_than', { total: maxCounted.toLocaleString(r.locale) })
                : r.t('index_total', { count })}
            </p>
            {hasListItem && search && count > 1 && <R.Render view="sort_links" search={search} />}
          </div>
          {hasListItem ? (
            <ul class="mr-panel mr-list">
              <R.RenderCollection view="list_item" />
            </ul>
          ) : (
            <R.Table columns={columns} totals={totals} search={search} ticksFor={bulk && 'mr-bulk'} />
          )}
          {bulk && <R.Render view="bulk_form" bulk={bulk} total={count} maxCounted={maxCounted} />}
        </div>
      )}
      {search && <R.Pagination search={search} total={count} hasMore={hasMore} />}
      <R.Slot {...locals} view="index_bottom" />
    </>
  )
}
