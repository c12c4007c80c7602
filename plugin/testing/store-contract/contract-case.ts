import type { Field, ValueType } from '../../../views-runtime/fields/field.js'
import type { Condition, SearchValue } from '../../../views-runtime/search/search.js'
import type { Store } from '../../stores/store.js'

/** Stores on two empty tables of one database. In both, the store generates the `id`. */
export interface ContractStores {
  /** `id`, `name` (a string; unique, not null). */
  readonly authors: Store<object>
  /**
   * `id`, `title` (a string, not null), and these, which may be null: `pages` (an integer), `price` (a number),
   * `available` (a boolean), `published_on` (a date), `printed_at` (a timestamp), `tags` (a list of strings),
   * `author_id` (a foreign key to `authors`).
   */
  readonly books: Store<object>
}

export interface ContractCase {
  readonly name: string
  /** Rejects with an `AssertionError` where the stores break the contract. */
  run(stores: ContractStores): Promise<void>
}

export const bookTypes: Readonly<Record<string, ValueType>> = {
  title: 'string',
  pages: 'integer',
  price: 'number',
  available: 'boolean',
  published_on: 'date',
  printed_at: 'datetime',
  tags: 'array',
}

const bookFields = new Map(
  Object.entries(bookTypes).map(([name, type]): [string, Field] => [
    name,
    { type, optional: true, nullable: true },
  ]),
)

/** A case that gets the stores as a model would set them up. */
export function contractCase(
  name: string,
  run: (books: Store, authors: Store) => Promise<void>,
): ContractCase {
  return {
    name,
    run: ({ books, authors }) => run((books.withFields?.(bookFields) ?? books) as Store, authors as Store),
  }
}

export function whereId(id: unknown): Condition {
  return { fields: ['id'], predicate: 'eq', value: id as SearchValue }
}
