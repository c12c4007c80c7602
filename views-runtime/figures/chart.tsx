import type { ComponentChildren } from 'preact'
import { placeOfScope } from '../core/scope.js'
import { valueWriter } from '../display/value-html.js'
import { unknownField } from '../fields/field.js'
import { modelOf } from '../records/model.js'
import type { ByPeriod } from '../search/aggregates.js'
import { otherGroups } from '../search/figure.js'
import { asNoun, fieldLabel, recordLabel } from '../texts/labels.js'
import { text } from '../texts/translate.js'
import { periodNames } from './period-names.js'
import { ColumnPlot, type Point, RowPlot } from './plots.js'
import {
  type ColumnIn,
  type FigureProps,
  InvalidFigure,
  type ShownFigure,
  type Source,
  useFigure,
} from './use-figure.js'

interface ChartProps<Of extends Source = string> extends FigureProps<Of> {
  /** A column, a `belongsTo`, or the days, weeks or months of a column: `{ month: 'placed_at' }`. */
  readonly by: ColumnIn<NoInfer<Of>> | ByPeriod<ColumnIn<NoInfer<Of>>>
  /** Defaults to `bar`. */
  readonly type?: 'bar' | 'line'
  /** The number of periods, up to the current one. By default those that the rows span, and at most the latest 60. */
  readonly last?: number
  /** How many of the largest groups stand alone. Defaults to 10. */
  readonly limit?: number
}

/** The text of a value's HTML, since SVG can show no other markup. */
function plainText(html: string): string {
  return html
    .replace(/<[^>]*>/g, '')
    .replaceAll('&lt;', '<')
    .replaceAll('&quot;', '"')
    .replaceAll('&amp;', '&')
}

function groupName({ scope, column = '' }: ShownFigure, group: unknown): string {
  const { visit } = scope
  const place = placeOfScope(scope)
  if (group === otherGroups) return text(visit, place, 'figure_rest')
  if (group === null || group === '') return text(visit, place, 'choice_none')
  if (modelOf(Object(group))) return recordLabel(visit, group as object)
  const field = visit.site.models.get(place.resource)?.schema.fields?.get(column) ?? unknownField
  return plainText(valueWriter(scope, column, field)(group))
}

/**
 * Bars or a line for groups of the rows that the user may see. Each bar and point leads to the list of its rows.
 *
 * @example
 * <R.Chart of={Order} sum="total" by={{ month: 'placed_at' }} last={12} type="line" />
 */
export function Chart<Of extends Source>(given: ChartProps<Of>): ComponentChildren {
  const props = given as ChartProps
  const { by, last, limit, type = 'bar' } = props
  if (by === undefined || (type !== 'bar' && type !== 'line'))
    throw new InvalidFigure('needs by=, and its type is "bar" or "line".')
  const figure = useFigure(props, { by, last, limit })
  if (!figure) return null
  const { scope, column = '', period, title, groups, measure } = figure
  const { visit } = scope
  const place = placeOfScope(scope)
  const locale = visit.language.tag
  const periods = period && periodNames(locale, period)
  const unit = periods ? periods.unit : fieldLabel(visit, place, column)
  const label = props.label ?? text(visit, place, 'figure_by', { title, label: unit, noun: asNoun(unit) })
  const points = groups.map(({ group, value, href }): Point => {
    const name = periods ? periods.full(group as string) : groupName(figure, group)
    return {
      name,
      shortName: periods ? periods.short(group as string, groups.length) : name,
      size: value === null || !Number.isFinite(Number(value)) ? undefined : Number(value),
      text: plainText(figure.html(value)),
      href,
      isRest: group === otherGroups,
    }
  })
  const span = groups[0] && periods?.full(groups[0].group as string, groups.at(-1)?.group as string)
  return (
    <figure class="mr-panel mr-chart">
      <figcaption>
        {label} {span && <small>{span}</small>}
      </figcaption>
      {points.length === 0 ? (
        <p>{text(visit, place, 'index_empty')}</p>
      ) : periods || type === 'line' ? (
        <ColumnPlot
          label={label}
          points={points}
          type={type}
          locale={locale}
          isWhole={measure.kind === 'count'}
        />
      ) : (
        <RowPlot label={label} points={points} />
      )}
    </figure>
  )
}
