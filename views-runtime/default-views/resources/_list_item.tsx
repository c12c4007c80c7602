import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'

export default function ListItem({ r }: ViewProps<object>): VNode {
  const { names, summary, actions, here } = useOutline()
  return (
    <li class="mr-item">
      <h2>{r.can('show') ? <R.LinkTo to="show" label={names.name} /> : names.name}</h2>
      {summary.length > 0 && (
        <dl class="mr-facts">
          {summary.map((name) => (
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
      )}
      <div class="mr-actions">
        {r.can('edit') && <R.LinkTo to="edit" />}
        {actions.map((action) => (
          // magic-resource-ignore: the outline lists only actions that have a route
          <R.LinkTo to={action} params={{ _return: here }} />
        ))}
        {r.can('destroy') && <R.LinkTo to="destroy" />}
      </div>
    </li>
  )
}
