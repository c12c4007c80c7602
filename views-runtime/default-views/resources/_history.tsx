import type { ComponentChildren, VNode } from 'preact'
import { R } from '../../components/index.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { Timeline, TimelineChange } from '../../lists/list-locals.js'

function Value({ name, value }: { name: string; value: TimelineChange['after'] }): ComponentChildren {
  return typeof value === 'object' ? <R.FieldValue of={value} name={name} /> : value || '–'
}

export default function History({ r, timeline }: ViewProps<object, { timeline: Timeline }>): VNode {
  const { entries, newer, older } = timeline
  return (
    <section class="mr-related" id="history">
      <div class="mr-header">
        <h2>{r.t('history_title')}</h2>
      </div>
      {entries.length === 0 && <p class="mr-blank">{r.t('index_empty')}</p>}
      {entries.length > 0 && (
        <ol class="mr-panel mr-history">
          {entries.map(({ kind, label, subject, actor, time, shownTime, changes }) => (
            <li data-kind={kind}>
              <p>
                <strong>{label}</strong> <span>{subject}</span>{' '}
                <small>
                  {actor} · <time dateTime={time.toISOString()}>{shownTime}</time>
                </small>
              </p>
              {changes.map(({ name, label, before, after }) => (
                <div class="mr-change">
                  {label && <span class="mr-blank">{label}: </span>}
                  {before === undefined && after === undefined && <em>{r.t('history_secret')}</em>}
                  {before !== undefined && (
                    <del>
                      <Value name={name} value={before} />
                    </del>
                  )}
                  {before !== undefined && after !== undefined && <span class="mr-arrow"> → </span>}
                  {after !== undefined && (
                    <ins>
                      <Value name={name} value={after} />
                    </ins>
                  )}
                </div>
              ))}
            </li>
          ))}
        </ol>
      )}
      {(newer || older) && (
        <nav class="mr-pagination" aria-label={`${r.t('history_title')}: ${r.t('pagination')}`}>
          {newer && (
            <a class="mr-page" href={newer}>
              {r.t('history_newer')}
            </a>
          )}
          {older && (
            <a class="mr-page" href={older}>
              {r.t('history_older')}
            </a>
          )}
        </nav>
      )}
    </section>
  )
}
