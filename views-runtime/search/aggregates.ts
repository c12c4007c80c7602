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

/** The names of the record's values that may be of a type. Any column will do where the record is not typed. */
export type NameOf<R, Value> = keyof R extends never
  ? string
  : {
      [Name in keyof R & string]: unknown extends R[Name]
        ? Name
        : NonNullable<R[Name]> extends Value
          ? Name
          : never
    }[keyof R & string]

/** A decimal is a string. */
export type Amount = number | bigint | string
