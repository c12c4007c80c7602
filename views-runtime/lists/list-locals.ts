import type { Params } from '../core/route.js'
import type { Statistic } from '../search/aggregates.js'
import type { Search } from '../search/search.js'

/** The figures of a table's footer, by column. */
export type Totals = Readonly<Record<string, { readonly kind: Statistic; readonly value: unknown }>>

/** What a resource controller gives its index page. Behind another controller, any of it may be missing. */
export interface IndexLocals {
  readonly parent?: object
  readonly search?: Search
  readonly total?: number
  /** Only the built-in page gets it. A total or a tab's count above it stands for "more than that". */
  readonly maxCounted?: number
  readonly collections?: Readonly<Record<string, readonly object[]>>
  readonly columns?: readonly string[]
  readonly totals?: Totals
  readonly tabs?: readonly {
    readonly name: string
    readonly label: string
    readonly count: number
    readonly href: string
    readonly isCurrent: boolean
  }[]
  readonly bulk?: {
    readonly actions: readonly { readonly name: string; readonly label: string }[]
    /** For the path of the form. They say which list it is. */
    readonly params: Params
  }
  /** The path of the same list as a CSV file, and as an Excel workbook. */
  readonly csv?: string
  readonly xlsx?: string
}

/** One page of the records that belong to the one that is shown. */
export interface RelatedList {
  readonly name: string
  readonly label: string
  readonly context: string
  readonly records: readonly object[]
  readonly columns: readonly string[]
  readonly total: number
  readonly paging: Pick<Search, 'page' | 'perPage'>
  /** The query param of the page's number. */
  readonly param: string
  /** Whether its records are only linked to this one. A Delete beside one would be taken for removing the link. */
  readonly isLinked: boolean
  readonly add: { readonly label: string; readonly href: string } | undefined
}

/** One field's old and new value. Each is a record that holds it, or a text. A secret has neither. */
export interface TimelineChange {
  readonly name: string
  /** Undefined for a link, whose list is the entry's subject. */
  readonly label: string | undefined
  readonly before?: object | string
  readonly after?: object | string
}

export interface TimelineEntry {
  readonly kind: 'create' | 'update' | 'trash' | 'restore' | 'add' | 'remove'
  readonly label: string
  /** The list and the row that it is about. Empty for the record itself. */
  readonly subject: string
  readonly actor: string
  readonly time: Date
  /** In the request's language and zone. */
  readonly shownTime: string
  readonly changes: readonly TimelineChange[]
}

/** One page of a record's history, the newest first, with the paths of the pages beside it. */
export interface Timeline {
  readonly entries: readonly TimelineEntry[]
  readonly newer: string | undefined
  readonly older: string | undefined
}
