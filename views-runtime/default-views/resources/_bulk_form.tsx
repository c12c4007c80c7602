import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { IndexLocals } from '../../lists/list-locals.js'

type Locals = Required<Pick<IndexLocals, 'bulk' | 'total'>> & Pick<IndexLocals, 'maxCounted'>

export default function BulkForm({ r, bulk, total, maxCounted = total }: ViewProps<object, Locals>): VNode {
  const { hasListItem } = useOutline()
  const all = Math.min(total, maxCounted).toLocaleString(r.locale) + (total > maxCounted ? '+' : '')
  return (
    <R.FormFor to="bulk" params={bulk.params} id="mr-bulk" class="mr-bulk" data-turbo="false">
      {() => (
        <>
          <select name="all" class="mr-control" aria-label={r.t('bulk_rows')}>
            {!hasListItem && <option value="0">{r.t('bulk_ticked')}</option>}
            <option value="1">{r.t('bulk_all', { total: all })}</option>
          </select>
          {bulk.actions.map(({ name, label }) => (
            <button
              type="submit"
              name="do"
              value={name}
              class={name === 'destroy' || name === 'purge' ? 'mr-button mr-button-danger' : 'mr-button'}
            >
              {label}
            </button>
          ))}
        </>
      )}
    </R.FormFor>
  )
}
