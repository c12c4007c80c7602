import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'

interface Locals {
  /** The other records that a delete takes with it, by kind: "2 albums". */
  readonly losses: readonly string[]
}

export default function Losses({ r, losses }: ViewProps<object, Locals>): VNode {
  return (
    <div class="mr-losses">
      <p>{r.t('destroy_losses')}</p>
      <ul class="mr-names">
        {losses.map((loss) => (
          <li>{loss}</li>
        ))}
      </ul>
    </div>
  )
}
