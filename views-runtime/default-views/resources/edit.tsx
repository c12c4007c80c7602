import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'

export default function Edit({ r }: ViewProps): VNode {
  return <h1>{r.t('button_edit')}</h1>
}
