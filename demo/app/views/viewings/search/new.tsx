import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Viewing } from '../../../models/viewing.js'

export default function New({ r, resource }: ViewProps<Viewing>): VNode {
  r.title = r.t('button_new')
  return (
    <R.Render view="form">
      <R.LinkTo of="properties" to="properties::search#show" label={resource.property_title} />
    </R.Render>
  )
}
