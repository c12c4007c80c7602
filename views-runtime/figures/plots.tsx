import type { ComponentChildren, VNode } from 'preact'

// The SVG of a chart. Horizontal positions are percentages and vertical ones pixels, so that a chart fills any width while
// its text keeps its size. The stylesheet gives the colours, and shows a point's value under the pointer or the focus.

export interface Point {
  readonly name: string
  /** For the axis. */
  readonly shortName: string
  /** Undefined where there is no value, as for the average of no rows. */
  readonly size: number | undefined
  /** The value as it is read. */
  readonly text: string
  readonly href: string | undefined
  /** Whether it stands for all the groups that are not shown. */
  readonly isRest: boolean
}

interface PlotProps {
  readonly label: string
  readonly points: readonly Point[]
}

const rounded = (number: number): number => Math.round(number * 100) / 100
const percent = (share: number): string => `${rounded(share * 100)}%`

/** A screen reader gets each point as one link or image, with its name and value. */
function Mark({ point, children }: { point: Point; children: ComponentChildren }): VNode {
  const { name, text, href, isRest } = point
  const props = {
    class: isRest ? 'mr-mark mr-mark-rest' : 'mr-mark',
    'aria-label': `${name}: ${text}`,
    children,
  }
  return href === undefined ? <svg role="img" {...props} /> : <a href={href} {...props} />
}

/** The least and the greatest value, with zero between them. */
function rangeOf(points: readonly Point[]): [low: number, high: number] {
  const sizes = points.map(({ size = 0 }) => size)
  const [low, high] = [Math.min(0, ...sizes), Math.max(0, ...sizes)]
  return [low, low === high ? 1 : high]
}

const rowHeight = 44

/** A bar below each name, which leaves room for long names on a phone too. */
export function RowPlot({ label, points }: PlotProps): VNode {
  const [low, high] = rangeOf(points)
  return (
    <svg class="mr-bars" width="100%" height={points.length * rowHeight} aria-label={label}>
      {points.map((point, index) => {
        const { name, text, size = 0 } = point
        const top = index * rowHeight
        return (
          <Mark point={point}>
            <rect class="mr-target" y={top} width="100%" height={rowHeight} />
            <foreignObject y={top} width="62%" height="26">
              <div>{name}</div>
            </foreignObject>{' '}
            <text class="mr-value" x="100%" y={top + 18}>
              {text}
            </text>
            <rect class="mr-track" y={top + 26} width="100%" height="8" rx="4" />
            <rect
              class="mr-bar"
              x={percent((Math.min(size, 0) - low) / (high - low))}
              y={top + 26}
              width={percent(Math.abs(size) / (high - low))}
              height="8"
              rx="4"
            />
          </Mark>
        )
      })}
    </svg>
  )
}

/** About five round values that enclose a range. */
function ticksFor([low, high]: [number, number], isWhole: boolean): number[] {
  const rough = Math.max((high - low) / 5, isWhole ? 1 : 0)
  const power = 10 ** Math.floor(Math.log10(rough))
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10)
  const first = Math.floor(low / step)
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, index) => (first + index) * step)
}

const plot = { top: 32, bottom: 232, height: 260 }
const maxAxisNames = 14

/** The class of one of an axis's names, counted from its end. A narrow chart has room for seven, and a phone for four. */
function axisNameClass(place: number, count: number): string {
  const fitsAmong = (most: number): boolean =>
    place % 2 ** Math.max(0, Math.ceil(Math.log2(count / most))) === 0
  return fitsAmong(4) ? 'mr-x' : fitsAmong(7) ? 'mr-x mr-x-medium' : 'mr-x mr-x-wide'
}

interface ColumnPlotProps extends PlotProps {
  readonly type: 'bar' | 'line'
  readonly locale: string
  /** Whether the values are whole numbers, and so the ticks too. */
  readonly isWhole: boolean
}

/** Columns or a line, from left to right. */
export function ColumnPlot({ label, points, type, locale, isWhole }: ColumnPlotProps): VNode {
  const ticks = ticksFor(rangeOf(points), isWhole)
  const [low, high] = [ticks[0] as number, ticks.at(-1) as number]
  const y = (size: number): number =>
    rounded(plot.bottom - ((size - low) / (high - low)) * (plot.bottom - plot.top))
  const x = (index: number, share = 0.5): string => percent((index + share) / points.length)
  const compact = new Intl.NumberFormat(locale, { notation: 'compact', maximumSignificantDigits: 3 })
  const stride = Math.ceil(points.length / maxAxisNames)
  const barWidth = Math.min(0.64, points.length / 8)
  return (
    <svg
      class={points.length > 31 ? 'mr-columns mr-dense' : 'mr-columns'}
      width="100%"
      height={plot.height}
      aria-label={label}
    >
      <svg class="mr-axes" aria-hidden="true">
        {ticks.map((tick) => (
          <>
            <line x2="100%" y1={y(tick)} y2={y(tick)} />
            <text class="mr-y" x="-8" y={y(tick) + 4}>
              {compact.format(tick)}
            </text>
          </>
        ))}
        {points.map(({ shortName }, index) => {
          const fromEnd = (points.length - 1 - index) / stride
          return (
            Number.isInteger(fromEnd) && (
              <text class={axisNameClass(fromEnd, points.length / stride)} x={x(index)} y={plot.bottom + 20}>
                {shortName}
              </text>
            )
          )
        })}
      </svg>
      {type === 'line' && <Line points={points} y={y} />}
      {points.map((point, index) => {
        const { name, text, size } = point
        return (
          <>
            <Mark point={point}>
              <rect
                class="mr-target"
                x={x(index, 0)}
                y={plot.top}
                width={x(1, 0)}
                height={plot.bottom - plot.top}
              />
              {size !== undefined &&
                (type === 'line' ? (
                  <circle cx={x(index)} cy={y(size)} r="3.5" />
                ) : (
                  <rect
                    class="mr-bar"
                    x={x(index, (1 - barWidth) / 2)}
                    y={y(Math.max(size, 0))}
                    width={x(0, barWidth)}
                    height={rounded(Math.abs(y(size) - y(0)))}
                    rx="3"
                  />
                ))}
            </Mark>
            <text class="mr-readout" x="100%" y="18">
              {name}: <tspan class="mr-value">{text}</tspan>
            </text>
          </>
        )
      })}
    </svg>
  )
}

/** A path takes no percentages, so it is stretched. It has a gap where a point has no value. */
function Line({ points, y }: { points: readonly Point[]; y: (size: number) => number }): VNode {
  const runs: [x: number, y: number][][] = [[]]
  for (const [index, { size }] of points.entries()) {
    if (size === undefined) runs.push([])
    else runs.at(-1)?.push([index + 0.5, y(size)])
  }
  const drawn = runs.filter((run) => run.length > 1)
  return (
    <svg viewBox={`0 0 ${points.length} ${plot.height}`} preserveAspectRatio="none" aria-hidden="true">
      <path class="mr-area" d={drawn.map((run) => `M${run.join(' ')}V${y(0)}H${run[0]?.[0]}Z`).join('')} />
      <path class="mr-line" d={drawn.map((run) => `M${run.join(' ')}`).join('')} />
    </svg>
  )
}
