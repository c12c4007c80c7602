import type { ComponentChildren } from 'preact'
import { isAllowed } from '../core/ability.js'
import { buttonActions, type Place } from '../core/place.js'
import type { Params } from '../core/route.js'
import { enterScope, placeOfScope, type Scope, subjectScope } from '../core/scope.js'
import { columnLabel, defaultColumns, isAmount, nameColumn, sortPathOf } from '../display/columns.js'
import { figureHtml } from '../display/figure-html.js'
import { blank, pathWriter, type Writer } from '../display/value-html.js'
import { submittedList } from '../fields/values/submitted.js'
import { linkHtml } from '../links/link-template.js'
import { currentPathWith, returnParams } from '../paths/current-path.js'
import { openPath } from '../paths/open-path.js'
import { queryAndFragment } from '../paths/params.js'
import { keyOf } from '../records/key.js'
import { type ModelDescription, modelOf, searchName } from '../records/model.js'
import { isOpen } from '../records/open-fields.js'
import type { Subject } from '../records/subject.js'
import { useScope } from '../rendering/current-scope.js'
import { attributes } from '../rendering/elements.js'
import { viewAt } from '../rendering/find-view.js'
import { escapeHtml, markup } from '../rendering/html.js'
import { renderHtml, renderView } from '../rendering/render-view.js'
import type { Search } from '../search/search.js'
import { recordLabel } from '../texts/labels.js'
import { text } from '../texts/translate.js'
import type { Totals } from './list-locals.js'
import { SortLink } from './search-links.js'

interface TableProps {
  /** Other records than the current collection. */
  readonly of?: Subject
  /** Field paths. By default a record's name and its first few fields. */
  readonly columns?: readonly string[]
  /** Figures for a footer, by column, as the index gets them. */
  readonly totals?: Totals
  /** Makes links of the headers that it can sort by. */
  readonly search?: Search
  /** The id of a form. Each row gets a checkbox that sends its key there, as `ids[]`. The query's `_ticked[]` ticks some. */
  readonly ticksFor?: string
  /** The context of the links and texts. By default the current one. */
  readonly context?: string
  /** Leaves out the links to edit and delete. */
  readonly readOnly?: boolean
}

type Values = Readonly<Record<string, unknown>>
type CellWriter = (row: Scope, record: Values) => string

const queryHtml = (params: Params = {}): string => escapeHtml(queryAndFragment(params, []))

/** The partial `_cell_<column>`, or else the value. The first cell leads to the record's page. */
function cellWriter(
  scope: Scope,
  model: ModelDescription | undefined,
  column: string,
  isFirst: boolean,
  back: string,
): CellWriter {
  const { visit } = scope
  const place = scope.place as Place
  const partial = viewAt(visit.site.views, place, `_cell_${searchName(column)}`)
  if (typeof partial === 'function') return (row) => renderHtml(renderView(row, partial, undefined), row)
  const name: Writer = (record) => escapeHtml(recordLabel(visit, record))
  const write = column === nameColumn ? name : pathWriter(scope, model, column)
  if (!isFirst) return (_, record) => write(record)
  return (row, record) => {
    const [href, html] = [openPath(row, place, 'show'), write(record)]
    if (href === undefined) return html
    return `<a href="${escapeHtml(href)}${back}">${html === blank ? name(record) : html.includes('<') ? html.replace(/<\/?a\b[^>]*>/g, '') : html}</a>`
  }
}

const rowActions = (place: Place): string[] => ['edit', ...buttonActions(place, true), 'destroy']

/** The controller's own actions always lead back to the list. */
function actionsWriter({ visit }: Scope, place: Place, back: string): (row: Scope) => string {
  const isPage = visit.method === 'GET' && visit.route
  const always = back || (isPage ? queryHtml({ _return: currentPathWith(visit, {}) }) : '')
  const links = rowActions(place)
    .filter((to) => place.targets.has(to))
    .map((to) => ({ props: { to }, query: to === 'edit' || to === 'destroy' ? back : always }))
  return (row) => {
    let html = ''
    for (const { props, query } of links) {
      try {
        html += linkHtml(row, props, query)
      } catch (error) {
        // A nested record without a parent has no path.
        if (!String((error as { code?: string }).code).startsWith('FST_MAGIC_')) throw error
      }
    }
    return html
  }
}

function sortField(
  scope: Scope,
  model: ModelDescription | undefined,
  column: string,
  search: Search | undefined,
): string | undefined {
  const isSortable = (name: string): boolean =>
    search !== undefined && (Object.hasOwn(search.fields, name) || search.sortable?.includes(name) === true)
  const path = model && sortPathOf(scope.visit, model, column)
  return (path ? [path, column] : [column]).map(searchName).find(isSortable)
}

function totalHtml(
  scope: Scope,
  model: ModelDescription | undefined,
  column: string,
  totals: Totals = {},
): string | undefined {
  const { kind, value } = totals[column] ?? {}
  if (!kind) return undefined
  const name = escapeHtml(text(scope.visit, placeOfScope(scope), `statistic_${kind}`))
  return `<span><small>${name}</small> ${figureHtml(scope, model, { kind, column }, value)}</span>`
}

/** Records as a table, with links to what the user may do with each. */
export function Table(props: TableProps): ComponentChildren {
  const current = useScope()
  const subject = subjectScope(current, props)
  const { visit } = subject
  const { search, ticksFor, context = placeOfScope(current).context } = props
  const place = visit.site.place(placeOfScope(subject).resource, context)
  const scope = enterScope(subject, place)
  const records = [...(scope.collection ?? [])] as Values[]
  const model = records[0] && modelOf(records[0])
  if (records.length === 0) return null
  const columns = (
    props.columns ?? defaultColumns(visit, model, [visit.route?.parents.at(-1)?.param], records[0])
  ).filter((column) => column === nameColumn || isOpen(visit.openFields, model, column))
  const back = queryHtml(returnParams(visit))
  const labels = columns.map((column) => columnLabel(visit, place, column))
  const amounts = columns.map((column) => (isAmount(model, column) ? 'mr-number' : undefined))
  const cells = columns.map((column, index) => ({
    start:
      index === 0
        ? '<th scope="row">'
        : `<td${attributes({ 'data-label': labels[index], class: amounts[index] })}>`,
    write: cellWriter(scope, model, column, index === 0, back),
    end: index === 0 ? '</th>' : '</td>',
  }))
  const writeActions = actionsWriter(scope, place, back)
  const hasActions =
    !props.readOnly &&
    rowActions(place).some((action) => {
      const target = place.targets.get(action)
      return target && records.some((record) => isAllowed(enterScope(scope, place, record), target))
    })
  const tick =
    ticksFor &&
    `<td class="mr-tick"><input type="checkbox" class="mr-check" name="ids[]" form="${escapeHtml(ticksFor)}" value="`
  if (tick) visit.needsScript = true
  const ticked = submittedList(visit.query._ticked)
  let rows = ''
  for (const record of records) {
    const row = enterScope(scope, place, record)
    rows += tick
      ? `<tr>${tick}${escapeHtml(keyOf(record) ?? '')}"${ticked.includes(keyOf(record)) ? ' checked' : ''} aria-label="${escapeHtml(recordLabel(visit, record))}"/></td>`
      : '<tr>'
    for (const { start, write, end } of cells) rows += start + write(row, record) + end
    rows += hasActions ? `<td class="mr-row-actions">${writeActions(row)}</td></tr>` : '</tr>'
  }
  const footer = columns.map((column) => totalHtml(scope, model, column, props.totals))
  const [sort] = search?.sorts ?? []
  return (
    <div class="mr-panel mr-table">
      <table>
        <thead>
          <tr>
            {tick && (
              <td class="mr-tick">
                <input
                  type="checkbox"
                  class="mr-check"
                  data-mr-tick-all
                  aria-label={text(visit, place, 'table_tick_all')}
                />
              </td>
            )}
            {columns.map((column, index) => {
              const field = sortField(scope, model, column, search)
              const direction =
                field !== undefined && sort?.field === field
                  ? (`${sort.direction}ending` as const)
                  : undefined
              return (
                <th scope="col" class={index > 0 ? amounts[index] : undefined} aria-sort={direction}>
                  {search && field ? (
                    <SortLink search={search} field={field}>
                      {labels[index]}
                    </SortLink>
                  ) : (
                    labels[index]
                  )}
                </th>
              )
            })}
            {hasActions && <td />}
          </tr>
        </thead>
        <tbody>{markup(rows)}</tbody>
        {footer.some(Boolean) && (
          <tfoot>
            <tr>
              {tick && <td />}
              {footer.map((html, index) =>
                html ? (
                  <td data-label={labels[index]} class={index > 0 ? amounts[index] : undefined}>
                    {markup(html)}
                  </td>
                ) : index === 0 ? (
                  <th scope="row">{text(visit, place, 'table_totals')}</th>
                ) : (
                  <td />
                ),
              )}
              {hasActions && <td />}
            </tr>
          </tfoot>
        )}
      </table>
    </div>
  )
}
