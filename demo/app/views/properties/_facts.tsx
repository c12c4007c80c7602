import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import { formatsIn } from '../../components/formats.js'
import type { Property } from '../../models/property.js'

export default function Facts({ r, resource }: ViewProps<Property>): VNode {
  const { area, day } = formatsIn(r.locale)
  return (
    <dl class="facts">
      <div>
        <dt>{r.t('label_kind')}</dt>
        <dd>
          <R.FieldValue name="kind" />
        </dd>
      </div>
      <div>
        <dt>{r.t('living_area')}</dt>
        <dd>{area(resource.area)}</dd>
      </div>
      <div>
        <dt>{r.t('label_bedrooms')}</dt>
        <dd>{resource.bedrooms}</dd>
      </div>
      <div>
        <dt>{r.t('label_available_on')}</dt>
        <dd>{resource.available_on ? day(resource.available_on) : r.t('available_now')}</dd>
      </div>
    </dl>
  )
}
