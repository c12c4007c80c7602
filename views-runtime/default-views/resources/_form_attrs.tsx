import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'

export default function FormAttrs({ r }: ViewProps): VNode {
  return <p>{r.resourceName}</p>
}
