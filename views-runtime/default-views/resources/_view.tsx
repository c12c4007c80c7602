import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'

export default function RecordView(): VNode {
  return (
    <>
      {useOutline().groups.map(({ label, fields }) => (
        <>
          {label && <h2 class="mr-heading">{label}</h2>}
          <dl class="mr-panel mr-details">
            {fields.map((name) => (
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
        </>
      ))}
    </>
  )
}
