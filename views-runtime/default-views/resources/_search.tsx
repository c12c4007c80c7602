import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { IndexLocals } from '../../lists/list-locals.js'

type Locals = Required<Pick<IndexLocals, 'search'>> & Pick<IndexLocals, 'collections' | 'tabs'>

export default function SearchForm({
  r,
  search,
  collections,
  tabs,
}: ViewProps<object, Locals>): VNode | null {
  if (Object.keys(search.fields).length === 0) return null
  const typed = Object.keys(search.values)
  const current = tabs?.find(({ isCurrent }) => isCurrent)
  const params = { tab: current === tabs?.[0] ? undefined : (current?.name ?? '') }
  return (
    <R.FormFor
      to="index"
      params={params}
      search={search}
      collections={collections}
      class="mr-finder"
      role="search"
    >
      {(f) => (
        <>
          {search.hasText && (
            <div class="mr-search-box">
              <f.Input name="any_cont" placeholder={r.t('button_search')} />
              <f.Submit />
            </div>
          )}
          {typed.length > 0 && (
            <R.LinkTo to="index" params={params} labelKey="index_reset" class="mr-button" />
          )}
          <details class="mr-filters" open={typed.some((name) => name !== 'any_cont')}>
            <summary class="mr-button">{r.t('index_filters')}</summary>
            <div class="mr-panel">
              <R.Render view="form_search_attrs" f={f} />
              <div class="mr-actions">
                <f.Submit label={r.t('index_apply')} />
              </div>
            </div>
          </details>
        </>
      )}
    </R.FormFor>
  )
}
