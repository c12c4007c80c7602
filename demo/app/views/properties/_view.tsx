import { R, type ViewProps } from 'magic-resource'
import type { ComponentChildren, VNode } from 'preact'
import { formatsIn } from '../../components/formats.js'
import type { Property } from '../../models/property.js'

/** A property's page in both contexts. The children stand beside it, below the price. */
export default function View({
  r,
  resource,
  children,
}: ViewProps<Property, { children: ComponentChildren }>): VNode {
  const { price, area } = formatsIn(r.locale)
  return (
    <div class="listing">
      <R.Render view="picture" />
      <div class="mr-panel summary">
        <p class="price">{price(resource.price)}</p>
        <p class="muted">
          {resource.street}, {resource.city}
        </p>
        <R.Render view="facts" />
        {children}
      </div>
      <div class="about">
        {resource.description && <p class="prose">{resource.description}</p>}
        {resource.amenities.length > 0 && (
          <>
            <h2>{r.t('label_amenities')}</h2>
            <R.FieldValue name="amenities" />
          </>
        )}
        {resource.rooms.length > 0 && (
          <>
            <h2>{r.t('label_rooms')}</h2>
            <dl class="rooms">
              {resource.rooms.map((room) => (
                <div>
                  <dt>{room.name}</dt>
                  <dd>{area(room.area)}</dd>
                </div>
              ))}
            </dl>
          </>
        )}
      </div>
    </div>
  )
}
