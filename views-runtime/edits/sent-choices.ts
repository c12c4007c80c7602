import { isSubmitted, submittedList, submittedValue } from '../fields/values/submitted.js'

// What a form sends beside the value of a field whose choices are records.

/** Starts the name of a picker's search box: `_find_author_id`. It holds text that is no choice yet. */
export const findPrefix = '_find_'

/** Starts the name of a hidden field with the text whose matches the picker lists. */
export const foundPrefix = '_found_'

/**
 * Starts the name of an object that turns a many-to-many's ids into changes: `_links_tag_ids`. Checkboxes send `had`,
 * the ids that were linked. A paged list sends `add` and `remove`, and no ids under the field's own name.
 */
export const linksPrefix = '_links_'

/** The text in a field's search box. Undefined where it is blank. */
export function searchedIn(values: unknown, field: string): string | undefined {
  const sent = submittedValue(values, findPrefix + field)
  return (typeof sent === 'string' && sent.trim()) || undefined
}

/** A client can send anything in place of a list of ids. */
export function sentIds(sent: unknown): string[] {
  return submittedList(sent).flatMap((id) => (typeof id === 'object' || id === '' ? [] : String(id)))
}

export interface LinkChanges {
  readonly added: readonly string[]
  readonly removed: readonly string[]
}

/** The links that a form adds and removes. Undefined where what was sent for the field is its whole list. */
export function linkChangesIn(values: unknown, field: string): LinkChanges | undefined {
  const links = submittedValue(values, linksPrefix + field)
  if (!isSubmitted(links)) return undefined
  const had = new Set(sentIds(links.had))
  const ticked = new Set(sentIds(submittedValue(values, field) ?? links.had))
  const added = new Set([...[...ticked].filter((id) => !had.has(id)), ...sentIds(links.add)])
  const removed = new Set([...[...had].filter((id) => !ticked.has(id)), ...sentIds(links.remove)])
  return { added: [...added], removed: [...removed].filter((id) => !added.has(id)) }
}

export function changesLinks(changes: LinkChanges | undefined): boolean {
  return changes !== undefined && changes.added.length + changes.removed.length > 0
}

export function withLinkChanges(ids: readonly string[], { added, removed }: LinkChanges): string[] {
  const gone = new Set(removed)
  return [...new Set([...ids.filter((id) => !gone.has(id)), ...added])]
}
