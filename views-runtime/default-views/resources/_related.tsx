import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { RelatedList } from '../../lists/list-locals.js'

export default function Related({ r, list }: ViewProps<object, { list: RelatedList }>): VNode {
  const { label, total, add, records, columns, context, paging, param, isLinked } = list
  return (
    <section class="mr-related" id={param}>
      <div class="mr-header">
        <h2>
          {label} <small>{total.toLocaleString(r.locale)}</small>
        </h2>
        {add && (
          <a class="mr-button" href={add.href}>
            {add.label}
          </a>
        )}
      </div>
      {total === 0 && <p class="mr-blank">{r.t('index_empty')}</p>}
      <R.Table of={records} columns={columns} context={context} readOnly={isLinked} />
      <R.Pagination
        search={paging}
        total={total}
        param={param}
        aria-label={`${label}: ${r.t('pagination')}`}
      />
    </section>
  )
}
