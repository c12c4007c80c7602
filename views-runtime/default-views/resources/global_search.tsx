import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'
import type { GlobalSearchLocals } from '../../links/global-search.js'

export default function GlobalSearch({
  r,
  text,
  results,
  failed,
}: ViewProps<object, GlobalSearchLocals>): VNode {
  r.title = text ? r.t('title_global_search', { text }) : r.t('global_search')
  return (
    <div class="mr-narrow mr-results">
      <header class="mr-header">
        <h1>{r.title}</h1>
      </header>
      {failed.length > 0 && (
        <p class="mr-flash mr-flash-alert" role="alert">
          {failed.join(', ')}: {r.t('picker_failed')}
        </p>
      )}
      {results.length + failed.length === 0 && <p class="mr-empty">{r.t('index_no_match')}</p>}
      {results.map(({ label, total, records, href }) => (
        <section class="mr-related">
          <h2>
            {label} <small>{total.toLocaleString(r.locale)}</small>
          </h2>
          <ul class="mr-panel mr-list">
            {records.map((record) => (
              <li>
                <a href={record.href}>{record.label}</a>
              </li>
            ))}
            {total > records.length && (
              <li>
                <a class="mr-blank" href={href}>
                  {r.t('value_more', { total: (total - records.length).toLocaleString(r.locale) })}
                </a>
              </li>
            )}
          </ul>
        </section>
      ))}
    </div>
  )
}
