/**
 * Filled by the file that `magic-resource types` writes. While it is empty, every pattern is a plain string.
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps augment it
export interface Register {}

type Member<Owner, Key, Otherwise = never> = Key extends keyof Owner ? Owner[Key] : Otherwise

/** What the option `actor` gives. An app types it as the member `actor` of `Register`. */
export type Actor = Member<Register, 'actor', unknown>

/** By `resource::context`: its `actions`, and the folders of its `lookup` in order. */
type Places = Member<Register, 'places'>
type PlaceName = keyof Places & string
type ActionsAt<Place> = Member<Member<Places, Place>, 'actions'>
type LookupAt<Place> = Member<Member<Places, Place>, 'lookup'>
type FoldersAt<Place> = Member<LookupAt<Place>, number>

/** By `resource::context` that place, and by `resource` all of its places. */
type PlacesNamed = {
  [Place in PlaceName as Place extends `${infer Resource}::${string}` ? Place | Resource : never]: Place
}

/** By folder: the keys of its texts, and its views by file name. */
type Texts = Member<Register, 'texts'>
type Views = Member<Register, 'views'>
type FilesIn<Folder> = Folder extends keyof Views ? keyof Views[Folder] : never
type PartialName<File> = File extends `_${infer Name}` ? Name : never

interface NamesAt<Place> {
  action: ActionsAt<Place>
  form: Extract<ActionsAt<Place>, 'create' | 'update'> extends never ? never : 'save'
  text: Member<Texts, FoldersAt<Place>>
  partial: PartialName<FilesIn<FoldersAt<Place>>>
  page: Exclude<FilesIn<FoldersAt<Place>>, `_${string}`>
}

type Spellings<
  Place,
  Kind extends keyof NamesAt<Place>,
  Separator extends string,
> = Place extends `${infer Resource}::${infer Context}`
  ? `${'' | `${'' | Resource}${'' | `::${Context}`}${Separator}`}${NamesAt<Place>[Kind] & string}`
  : never

type Patterns<
  Kind extends keyof NamesAt<never>,
  Separator extends string,
  Always = never,
> = 'places' extends keyof Register ? Spellings<PlaceName, Kind, Separator> | Always : string

/** A view that several resources share may ask `r.can` for these, whichever routes the app has. */
type StandardAction = 'index' | 'show' | 'new' | 'create' | 'edit' | 'update' | 'destroy' | 'bulk'

/** `show`, `::search#show`, `properties#show` or `properties::search#show`. */
export type ActionPattern = Patterns<'action', '#', StandardAction>

/** An action, or `save` in any of its spellings. */
export type FormPattern = ActionPattern | Patterns<'form', '#', 'save'>

/** `card`, `::search/card`, `users/card` or `users::search/card`, for the partial `_card`. */
export type PartialPattern = Patterns<'partial', '/'>

/** `edit`, `::search/edit`, `users/edit` or `users::search/edit`. */
export type PagePattern = Patterns<'page', '/'>

/** `title`, `::search.title`, `users.title` or `users::search.title`. */
export type TextPattern = Patterns<'text', '.'>

/** A route's name, such as `edit_admin_post`. */
export type RouteName = Member<Register, 'routeNames', string>

export type Locals = Readonly<Record<string, unknown>>

type FirstView<Folders, File> = Folders extends [infer Folder, ...infer Rest]
  ? File extends FilesIn<Folder>
    ? Member<Member<Views, Folder>, File>
    : FirstView<Rest, File>
  : never

// With `void`, the compiler need not infer what a view returns, so a partial can render itself.
type LocalsOfView<View> = View extends ((props: infer Props) => void) | (new (props: infer Props) => unknown)
  ? Omit<Props, 'r' | 'resource' | 'resources'>
  : Locals

type LocalsAt<Place, Name extends string> = Place extends PlaceName
  ? LocalsOfView<FirstView<LookupAt<Place>, `_${Name}`>>
  : never

/**
 * The locals that a partial takes. They are known once the types are generated, for a pattern that names its
 * resource. Where it names no context, those of any context will do.
 */
export type LocalsOf<Pattern> = 'places' extends keyof Register
  ? Pattern extends `${'' | `::${string}`}/${string}`
    ? Locals
    : Pattern extends `${infer Place}/${infer Name}`
      ? LocalsAt<Member<PlacesNamed, Place>, Name>
      : Locals
  : Locals
