import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'

export default function ListItem({ r }: ViewProps): VNode {
  return <li>{r.render('view')}</li>
}
