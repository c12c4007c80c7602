import { R, type Search, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Property } from '../../../models/property.js'

export default function Index({
  r,
  search,
  total,
}: ViewProps<Property, { search: Search; total: number }>): VNode {
  r.title = r.t('name_plural')
  return (
    <>
      <div class="hero">
        <h1>{r.t('headline')}</h1>
        <p>{r.t('tagline')}</p>
      </div>
      <R.Render view="finder" search={search} total={total} />
      <ul class="cards">
        <R.RenderCollection view="list_item" />
      </ul>
      <R.Pagination search={search} total={total} />
    </>
  )
}
