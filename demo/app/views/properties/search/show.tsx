import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Property } from '../../../models/property.js'

export default function Show({ r, resource }: ViewProps<Property>): VNode {
  r.title = resource.title
  return (
    <>
      <R.Render view="page_header">
        <R.LinkTo to="::crud#show" labelKey="manage" class="mr-button" />
      </R.Render>
      <R.Render view="view">
        <R.LinkTo of="viewings" to="viewings::search#new" class="mr-button mr-button-primary" />
      </R.Render>
    </>
  )
}
