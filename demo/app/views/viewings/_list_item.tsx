import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import { formatsIn } from '../../components/formats.js'
import type { Viewing } from '../../models/viewing.js'

export default function Row({ r, resource }: ViewProps<Viewing>): VNode {
  const { name, email, note, status, property_id, property_title } = resource
  const states = {
    requested: r.t('choice_status_requested'),
    confirmed: r.t('choice_status_confirmed'),
    cancelled: r.t('choice_status_cancelled'),
  }
  return (
    <li class="entry">
      <p class="when">{formatsIn(r.locale).moment(resource.starts_at)}</p>
      <div>
        {r.action === 'index' && (
          <h2>
            <R.LinkTo
              of="properties"
              to="properties#show"
              params={{ id: property_id }}
              label={property_title}
            />
          </h2>
        )}
        <p class="muted">
          {name} · {email}
        </p>
        {note && <p class="prose">{note}</p>}
      </div>
      <span class={status === 'confirmed' ? 'badge badge-good' : 'badge'}>{states[status]}</span>
      <div class="mr-actions">
        <R.LinkTo to="edit" />
        <R.LinkTo to="destroy" />
      </div>
    </li>
  )
}
