import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'

export default function RecordView(): VNode {
  return (
    <dl class="mr-panel mr-details">
      {useOutline().fields.map((name) => (
        <div>
          <dt>
            <R.FieldLabel name={name} />
          </dt>
          <dd>
            <R.FieldValue name={name} />
          </dd>
        </div>
      ))}
    </dl>
  )
}
