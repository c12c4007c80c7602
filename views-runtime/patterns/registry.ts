/**
 * Filled by the file that `magic-resource types` writes. While it is empty, every pattern is a plain string.
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps augment it
export interface Register {}

type Registered<Key extends string> =
  Register extends Readonly<Record<Key, infer Names extends string>> ? Names : string

/** `show`, `::search#show`, `properties#show` or `properties::search#show`. */
export type ActionPattern = Registered<'actions'>

/** `card`, `::search/card`, `users/card` or `users::search/card`, for the partial `_card`. */
export type PartialPattern = Registered<'partials'>

/** `edit`, `::search/edit`, `users/edit` or `users::search/edit`. */
export type PagePattern = Registered<'pages'>

/** `title`, `::search.title`, `users.title` or `users::search.title`. */
export type TextPattern = Registered<'texts'>

/** A route's name, such as `edit_admin_post`. */
export type RouteName = Registered<'routeNames'>

export type Locals = Readonly<Record<string, unknown>>

/** The locals that a partial takes. They are known for full patterns, once the types are generated. */
export type LocalsOf<Pattern> = Register extends { readonly partialViews: infer Views }
  ? Pattern extends keyof Views
    ? Views[Pattern] extends (props: infer Props) => unknown
      ? Omit<Props, 'r' | 'resource' | 'resources'>
      : Locals
    : Locals
  : Locals
