import { R, type Search, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'

export default function Finder({
  r,
  search,
  total,
}: ViewProps<object, { search: Search; total: number }>): VNode {
  return (
    <>
      <R.FormFor to="index" search={search} class="mr-panel finder" role="search">
        {(f) => (
          <>
            <f.Input name="title_or_city_cont" />
            <f.Input name="kind_eq" blank={r.t('any')} />
            <f.Input name="bedrooms_gteq" collection={[1, 2, 3, 4, 5]} blank={r.t('any')} />
            <f.Input name="price_lteq" />
            <f.Submit />
          </>
        )}
      </R.FormFor>
      <div class="mr-toolbar">
        <p>{r.t('index_total', { count: total })}</p>
        <p class="mr-sorts">
          <span>{r.t('index_sort')}</span>
          <R.SortLink search={search} field="price">
            {r.t('price')}
          </R.SortLink>
          <R.SortLink search={search} field="area" first="desc">
            {r.t('living_area')}
          </R.SortLink>
          <R.SortLink search={search} field="city" />
        </p>
      </div>
      {total === 0 && <p class="mr-empty">{r.t('index_no_match')}</p>}
    </>
  )
}
