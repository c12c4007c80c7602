import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'
import type { ImportLocals } from '../../lists/import-locals.js'

export default function Changes({
  r,
  preview: { changes, counts },
}: ViewProps<object, Required<Pick<ImportLocals, 'preview'>>>): VNode | null {
  if (!counts || changes.length === 0) return null
  const more = counts.created + counts.updated - changes.length
  return (
    <section>
      <h2>{r.t('import_changes')}</h2>
      <ul class="mr-panel mr-list">
        {changes.map(({ row, name, fields }) => (
          <li class="mr-import-change">
            <p>
              <small>{r.t('import_row', { row })}</small> <strong>{name ?? r.t('import_new')}</strong>
            </p>
            <dl class="mr-facts">
              {fields.map(({ label, before, after }) => (
                <div>
                  <dt>{label}</dt>
                  <dd>
                    {before && <del>{before}</del>} <ins>{after || '–'}</ins>
                  </dd>
                </div>
              ))}
            </dl>
          </li>
        ))}
        {more > 0 && <li class="mr-blank">{r.t('value_more', { total: more.toLocaleString(r.locale) })}</li>}
      </ul>
    </section>
  )
}
