import createError from '@fastify/error'
import { enterScope, otherScope, type Scope } from '../core/scope.js'
import { figureHtml } from '../display/figure-html.js'
import { modelOf } from '../records/model.js'
import { useScope } from '../rendering/current-scope.js'
import { type Amount, type ByPeriod, type Measure, type NameOf, statistics } from '../search/aggregates.js'
import type { Figure, FigureQuery } from '../search/figure.js'
import { fieldLabel, resourceNames } from '../texts/labels.js'
import { text } from '../texts/translate.js'

export const InvalidFigure = createError<[fault: string]>(
  'FST_MAGIC_INVALID_FIGURE',
  'A <R.Stat> or <R.Chart> %s',
)

/** A model, or its resource name. */
export type Source = string | { all(): Promise<object[]> }

export type RecordIn<Of> = Of extends { all(): Promise<(infer Item)[]> } ? Item : object
export type ColumnIn<Of> = NameOf<RecordIn<Of>, unknown>

export interface FigureProps<Of extends Source = string>
  extends Partial<Readonly<Record<'sum' | 'average', NameOf<RecordIn<NoInfer<Of>>, Amount>>>> {
  /** A model, or its resource name. Without a `sum`, `average`, `minimum` or `maximum`, its rows are counted. */
  readonly of: Of
  readonly minimum?: NameOf<RecordIn<NoInfer<Of>>, Amount | Date>
  readonly maximum?: NameOf<RecordIn<NoInfer<Of>>, Amount | Date>
  readonly where?: NoInfer<Of> extends { count(where?: infer Where): unknown } ? Where : object
  /** Only the rows of one of the index's tabs. */
  readonly tab?: string
  /** Only the rows of the current day, week or month: `{ month: 'placed_at' }`. */
  readonly during?: ByPeriod<ColumnIn<NoInfer<Of>>>
  readonly label?: string
  /** `false` leaves out the links to the list. */
  readonly link?: boolean
}

export interface ShownFigure extends Figure {
  /** At the place of its resource. */
  readonly scope: Scope
  readonly measure: Measure
  /** What it is called without a `label`. */
  readonly title: string
  html(value: unknown): string
}

function measureOf(props: FigureProps): Measure {
  const [measure, second] = statistics.flatMap((kind) =>
    props[kind] === undefined ? [] : { kind, column: props[kind] },
  )
  if (second) throw new InvalidFigure(`shows one figure, but has both ${measure?.kind} and ${second.kind}.`)
  return measure ?? { kind: 'count' }
}

/** Undefined where the user may not see it, and in the run of a view that only asks for it. */
export function useFigure(
  props: FigureProps,
  groups: Pick<FigureQuery, 'by' | 'last' | 'limit'> = {},
): ShownFigure | undefined {
  const current = useScope()
  const { visit } = current
  const { of, where, tab, during, link } = props
  const resource = typeof of === 'string' ? of : modelOf(Object(of))?.name
  if (resource === undefined) throw new InvalidFigure('needs a model, or its resource name, as of=.')
  const measure = measureOf(props)
  const figure = visit.figure({ resource, measure, where, tab, during, link, ...groups })
  if (!figure) return undefined
  const place = visit.site.place(resource, figure.context)
  const scope = enterScope(otherScope(current, resource), place)
  const { plural } = resourceNames(visit, place)
  const title =
    measure.kind === 'count'
      ? plural
      : text(visit, place, 'figure_statistic', {
          plural,
          label: fieldLabel(visit, place, measure.column),
          statistic: text(visit, place, `statistic_${measure.kind}`),
        })
  return {
    ...figure,
    scope,
    measure,
    title,
    html: (value) => figureHtml(scope, visit.site.models.get(resource), measure, value),
  }
}
