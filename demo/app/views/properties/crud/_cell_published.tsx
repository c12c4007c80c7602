import { R } from 'magic-resource'
import type { VNode } from 'preact'

export default function PublishedCell(): VNode {
  return <R.Render view="state" />
}
