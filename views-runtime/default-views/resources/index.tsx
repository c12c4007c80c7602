import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'

export default function Index({ r }: ViewProps): VNode {
  return <ul>{r.renderCollection('list_item')}</ul>
}
