import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { User } from '../../models/user.js'

export default function Card({ r, resource }: ViewProps<User>): VNode {
  return (
    <address class="contact">
      <strong>
        <R.LinkToIf when={r.can('show')} to="show" label={resource.name} />
      </strong>
      <span>{resource.email}</span>
      <span>{resource.phone}</span>
    </address>
  )
}
