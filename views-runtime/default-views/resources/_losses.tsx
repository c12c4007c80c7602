import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'

interface Locals {
  /** The other records that a delete takes with it: by the name of their kind, their number. */
  readonly losses: ReadonlyMap<string, number>
}

export default function Losses({ r, losses }: ViewProps<object, Locals>): VNode {
  return (
    <div class="mr-losses">
      <p>{r.t('destroy_losses')}</p>
      <ul class="mr-names">
        {[...losses].map(([label, count]) => (
          <li>
            {label}: <strong>{count.toLocaleString(r.locale)}</strong>
          </li>
        ))}
      </ul>
    </div>
  )
}
