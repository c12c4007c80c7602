import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'

export default function Show({ r }: ViewProps): VNode {
  return r.render('view')
}
