import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'

export default function RecordView({ r }: ViewProps): VNode {
  return <p>{String(r.resource.id)}</p>
}
