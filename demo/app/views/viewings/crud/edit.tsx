import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Viewing } from '../../../models/viewing.js'

export default function Edit({ r, resource }: ViewProps<Viewing>): VNode {
  r.title = resource.id ? r.t('title_edit') : r.t('button_new')
  return (
    <R.Render view="form">
      <R.LinkTo of="properties" to="properties#show" label={resource.property_title} />
    </R.Render>
  )
}
