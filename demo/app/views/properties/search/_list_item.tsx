import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import { formatsIn } from '../../../components/formats.js'
import type { Property } from '../../../models/property.js'

export default function Card({ r, resource }: ViewProps<Property>): VNode {
  const { price, area } = formatsIn(r.locale)
  return (
    <li class="mr-panel card">
      <R.Render view="picture" />
      <p class="price">{price(resource.price)}</p>
      <h2>
        <R.LinkTo to="show" label={resource.title} />
      </h2>
      <p class="muted">
        {resource.city} · {area(resource.area)} · {r.t('bedrooms', { count: resource.bedrooms })}
      </p>
    </li>
  )
}
