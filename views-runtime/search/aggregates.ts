// The words in which models, stores and views ask for figures.

/** What can be worked out from the values of a column. */
export const statistics = ['sum', 'average', 'minimum', 'maximum'] as const
export type Statistic = (typeof statistics)[number]

/** One figure of some rows: their number, or a statistic of one column. */
export type Measure =
  | { readonly kind: 'count'; readonly column?: undefined }
  | { readonly kind: Statistic; readonly column: string }

export const periods = ['day', 'week', 'month'] as const
export type Period = (typeof periods)[number]

/** `{ month: 'placed_at' }` */
export type ByPeriod<Column extends string = string> = { [P in Period]: Readonly<Record<P, Column>> }[Period]
