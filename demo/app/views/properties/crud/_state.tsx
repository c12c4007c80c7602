import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Property } from '../../../models/property.js'

export default function State({ resource }: ViewProps<Property>): VNode {
  return (
    <span class={resource.published ? 'badge badge-good' : 'badge'}>
      {resource.published ? <R.T k="choice_published_true" /> : <R.T k="choice_published_false" />}
    </span>
  )
}
