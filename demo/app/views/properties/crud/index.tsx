import { R, type Search, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Property } from '../../../models/property.js'

export default function Index({
  r,
  resources,
  search,
  total,
}: ViewProps<Property, { search: Search; total: number }>): VNode {
  r.title = r.t('name_plural')
  return (
    <>
      <R.Render view="page_header">
        <R.LinkTo to="new" class="mr-button mr-button-primary" />
      </R.Render>
      <R.Render view="finder" search={search} total={total} />
      {resources.length > 0 && (
        <ul class="mr-panel mr-list">
          <R.RenderCollection view="list_item" />
        </ul>
      )}
      <R.Pagination search={search} total={total} />
    </>
  )
}
