import type { Location } from '../terminal/output.js'

export type MentionKind =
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
  | 'page'
  | 'layout'
  | 'text'
  | 'content'
  | 'routeName'

/** A step from the current subject to another. A name is undefined where only a request could tell it. */
export type Turn =
  /** `r(other)` or `of=`. */
  | { readonly to: 'other'; readonly name: string | undefined }
  /** Into a form, or into the texts of a link. `name` is the pattern of its action. */
  | { readonly to: 'action'; readonly name: string | undefined }
  /** Into `<f.FieldsFor name>`. */
  | { readonly to: 'rows'; readonly name: string | undefined }

/** A pattern, where it stands in the sources. */
export interface Mention extends Location {
  readonly kind: MentionKind
  /** A RegExp for a template with literal parts, and undefined for any other expression. */
  readonly pattern: string | RegExp | undefined
  /** Its line, for messages. */
  readonly code: string
  /** From the subject of its file to its own. */
  readonly turns: readonly Turn[]
  /** Whether its file can run without reaching it. */
  readonly isConditional: boolean
  /** Whether a text is given values, and so perhaps a count. */
  readonly hasValues?: boolean
  /** Whether a `magic-resource-ignore` comment covers it. */
  readonly isIgnored: boolean
}

/** What a file says, as far as patterns go. */
export interface Source {
  readonly mentions: readonly Mention[]
  /** The absolute paths of its relative imports, without extensions. */
  readonly imports: readonly string[]
  /** The line of each key of the controller that it exports. */
  readonly keyLines: ReadonlyMap<string, number>
  readonly syntaxErrors: readonly (Location & { readonly message: string })[]
}

/** A mention, with an offset in place of all that follows from its position. */
export type Sighting = Pick<Mention, 'kind' | 'pattern' | 'turns' | 'isConditional' | 'hasValues'> & {
  readonly offset: number
}

const members: ReadonlyMap<string, MentionKind> = new Map([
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
export function kindTakenBy(member: string | undefined): MentionKind | undefined {
  return members.get(member ?? '')
}
