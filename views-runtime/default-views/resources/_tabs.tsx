import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'
import type { IndexLocals } from '../../lists/list-locals.js'

export default function Tabs({
  r,
  tabs = [],
  maxCounted = Number.POSITIVE_INFINITY,
}: ViewProps<object, Pick<IndexLocals, 'tabs' | 'maxCounted'>>): VNode {
  return (
    <nav class="mr-tabs" aria-label={r.t('index_tabs')}>
      {tabs.map(({ label, count, href, isCurrent }) => (
        <a href={href} aria-current={isCurrent ? 'page' : undefined}>
          {label}{' '}
          <small>
            {Math.min(count, maxCounted).toLocaleString(r.locale)}
            {count > maxCounted && '+'}
          </small>
        </a>
      ))}
    </nav>
  )
}
