import type { FormBuilder } from 'magic-resource'
import type { VNode } from 'preact'
import type { Property } from '../../../models/property.js'

export default function FormAttrs({ f }: { f: FormBuilder<Property> }): VNode {
  return (
    <>
      <f.Input name="title" />
      <f.Input name="kind" as="radio" />
      <div class="columns">
        <f.Inputs only={['street', 'city']} />
      </div>
      <div class="columns">
        <f.Inputs only={['price', 'area', 'bedrooms']} />
      </div>
      <div class="columns">
        <f.Inputs only={['owner_id', 'available_on']} />
      </div>
      <f.Input name="description" as="textarea" />
      <f.Input name="amenities" />
      <f.Input name="photo" />
      <f.FieldsFor name="rooms">{(room) => <room.Inputs />}</f.FieldsFor>
    </>
  )
}
