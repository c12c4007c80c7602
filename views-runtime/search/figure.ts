import type { ByPeriod, Measure, Period } from './aggregates.js'

// What a view asks for a dashboard, and what it gets. The plugin works it out, from the rows that the user may see.

export interface FigureQuery {
  readonly resource: string
  readonly measure: Measure
  readonly where?: object
  /** One of the tabs of the resource's index. */
  readonly tab?: string
  /** Narrows the rows to the current period. */
  readonly during?: ByPeriod
  readonly by?: string | ByPeriod
  /** The number of periods, up to the current one. */
  readonly last?: number
  /** The most groups that stand alone. */
  readonly limit?: number
  readonly link?: boolean
}

export interface Figure {
  /** That of the controller whose rules hold. */
  readonly context: string
  /** What the groups differ in. */
  readonly column?: string
  readonly period?: Period
  /** Without `by`, there is one. */
  readonly groups: readonly FigureGroup[]
}

export interface FigureGroup {
  /** A value of the column, a record, the first day of a period, or `otherGroups`. */
  readonly group: unknown
  readonly value: unknown
  /** The path of the list of exactly its rows. */
  readonly href: string | undefined
}

/** Stands for the smallest groups together, and for those of records that the user may not see. */
export const otherGroups: unique symbol = Symbol('other groups')
