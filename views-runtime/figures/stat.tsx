import type { ComponentChildren } from 'preact'
import { markup } from '../rendering/html.js'
import type { FigureGroup } from '../search/figure.js'
import { periodNames } from './period-names.js'
import { type FigureProps, type Source, useFigure } from './use-figure.js'

/**
 * One figure of the rows that the user may see, as a card that leads to their list. Its children are a line below it.
 *
 * @example
 * <R.Stat of={Order} sum="total" where={{ status: 'shipped' }} label="Revenue" />
 */
export function Stat<Of extends Source>(
  props: FigureProps<Of> & { readonly children?: ComponentChildren },
): ComponentChildren {
  const figure = useFigure(props as FigureProps)
  if (!figure) return null
  const { scope, period, title, html } = figure
  const { group, value, href } = figure.groups[0] as FigureGroup
  const note =
    props.children ?? (period && periodNames(scope.visit.language.tag, period).full(group as string))
  const content = (
    <>
      <span class="mr-stat-label">{props.label ?? title}</span> <strong>{markup(html(value))}</strong>
    </>
  )
  return (
    <div class="mr-panel mr-stat">
      {href === undefined ? <div>{content}</div> : <a href={href}>{content}</a>}
      {note && <p>{note}</p>}
    </div>
  )
}
