import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import { formatsIn } from '../../../components/formats.js'
import type { Property } from '../../../models/property.js'

export default function Row({ r, resource }: ViewProps<Property>): VNode {
  return (
    <li class="entry">
      <R.Render view="picture" />
      <div>
        <h2>
          <R.LinkTo to="show" label={resource.title} />
        </h2>
        <p class="muted">
          {formatsIn(r.locale).price(resource.price)} · {resource.city} · {resource.owner?.name}
        </p>
      </div>
      <R.Render view="state" />
      <div class="mr-actions">
        <R.LinkTo to="edit" />
        <R.LinkTo to="destroy" />
      </div>
    </li>
  )
}
