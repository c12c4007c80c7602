import type { ComponentChildren, VNode } from 'preact'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'

interface Locals {
  readonly parent?: object
  /** Links to the page's actions. */
  readonly children?: ComponentChildren
}

export default function PageHeader({ r, parent, children }: ViewProps<object, Locals>): VNode {
  const { trail } = useOutline(parent)
  return (
    <header class="mr-header">
      {trail.length > 0 && (
        <nav class="mr-breadcrumbs" aria-label={r.t('breadcrumbs_label')}>
          {trail.map(({ label, href }) => (
            <a href={href}>{label}</a>
          ))}
        </nav>
      )}
      <h1>{r.title}</h1>
      <div class="mr-actions">{children}</div>
    </header>
  )
}
