import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Viewing } from '../../models/viewing.js'

export default function List({ r, resources }: ViewProps<Viewing>): VNode {
  if (resources.length === 0) return <p class="mr-empty">{r.t('index_empty')}</p>
  return (
    <ul class="mr-panel mr-list">
      <R.RenderCollection view="list_item" />
    </ul>
  )
}
