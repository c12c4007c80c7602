import type { Location } from '../terminal/output.js'

export type UseKind =
  | 'action'
  /** The `to` of a form, which may be `save`. */
  | 'form'
  /** The argument of `r.can`, which needs no route. */
  | 'question'
  /** The action of a link that is labelled by its text `button_<action>`. */
  | 'label'
  /** The action of a menu entry that is labelled by `menu_<action>`, its resource's name, or as a link. */
  | 'menuLabel'
  /** An action in a hook's `only` or `except`. */
  | 'hook'
  /** The `name` of a field's value or label. */
  | 'field'
  | 'partial'
  /** A partial that need not exist. */
  | 'slot'
  | 'page'
  | 'layout'
  | 'text'
  | 'content'
  | 'routeName'

/** Code that moves `r` to another record or resource. The name is undefined where it is not a literal. */
export type ScopeChange =
  /** `r(other)` or `of=`. */
  | { readonly to: 'other'; readonly name: string | undefined }
  /** Into a form, or into the texts of a link. `name` is the pattern of its action. */
  | { readonly to: 'action'; readonly name: string | undefined }
  /** Into `<f.FieldsFor name>`. */
  | { readonly to: 'rows'; readonly name: string | undefined }

/** One use of a pattern in the app's source, such as `r.pathTo('show')`. */
export interface PatternUse extends Location {
  readonly kind: UseKind
  /** A RegExp for a template with literal parts, and undefined for any other expression. */
  readonly pattern: string | RegExp | undefined
  /** Its line, for messages. */
  readonly code: string
  /** The changes from the file's scope to the one in which the pattern is resolved. */
  readonly scopeChanges: readonly ScopeChange[]
  /** Whether its file can run without reaching it. */
  readonly isConditional: boolean
  /** Whether a text is given values, and so perhaps a count. */
  readonly hasValues?: boolean
  /** Whether a `magic-resource-ignore` comment covers it. */
  readonly isIgnored: boolean
}

/** The patterns and imports of one source file. */
export interface Source {
  readonly uses: readonly PatternUse[]
  /** The absolute paths of its relative imports, without extensions. */
  readonly imports: readonly string[]
  /** The line of each key of the controller that it exports. */
  readonly keyLines: ReadonlyMap<string, number>
  readonly syntaxErrors: readonly (Location & { readonly message: string })[]
}

/** A `PatternUse` before its line has been worked out from its offset. */
export type FoundPattern = Pick<
  PatternUse,
  'kind' | 'pattern' | 'scopeChanges' | 'isConditional' | 'hasValues'
> & {
  readonly offset: number
}

const members: ReadonlyMap<string, UseKind> = new Map([
  ['t', 'text'],
  ['pathTo', 'action'],
  ['urlTo', 'action'],
  ['redirectTo', 'action'],
  ['authorize', 'action'],
  ['can', 'question'],
  ['path', 'routeName'],
  ['render', 'partial'],
  ['renderCollection', 'partial'],
  ['renderPage', 'page'],
  ['contentFor', 'content'],
  ['content', 'content'],
])

/** What a member of `r` takes as its first argument. */
export function kindTakenBy(member: string | undefined): UseKind | undefined {
  return members.get(member ?? '')
}
