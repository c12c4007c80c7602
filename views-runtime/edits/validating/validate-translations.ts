import type { StandardSchemaV1 } from '@standard-schema/spec'
import { submittedValue } from '../../fields/values/submitted.js'
import type { Input, Reader } from '../input.js'
import { pairRows } from '../pair-rows.js'
import { issueError } from './issue-error.js'
import { locateIssue } from './locate-issue.js'
import { validateInput } from './validate-input.js'

/** Those beside the default one. */
export function languagesIn({ translations, children }: Input, tags = new Set<string>()): Set<string> {
  for (const tag of translations?.keys() ?? []) tags.add(tag)
  for (const child of children?.values() ?? []) languagesIn(child, tags)
  return tags
}

/** The input as it would be with its edited texts of another language in the default one's place. */
function inLanguage(input: Input, tag: string, swapped: Set<Input>): Input {
  const text = input.translations?.get(tag)
  if (text && text.value !== null && text.value !== undefined) {
    // Blank counts as missing.
    if (typeof text.value === 'string' && text.value.trim() === '') text.value = null
    else return swapped.add(text) && text
  }
  const children = new Map(
    Array.from(input.children ?? [], ([key, child]) => [key, inLanguage(child, tag, swapped)]),
  )
  const changed = [...children].filter(([key, child]) => child !== input.children?.get(key))
  if (changed.length === 0) return input
  const value = Object.assign(
    Array.isArray(input.value) ? [] : {},
    input.value,
    Object.fromEntries(changed.map(([key, child]) => [key, child.value])),
  )
  return { ...input, children, value }
}

function takeOutput(input: Input | undefined, output: unknown, swapped: ReadonlySet<Input>): void {
  if (!input) return
  if (swapped.has(input)) input.value = output
  else if (Array.isArray(output))
    for (const [index, row] of pairRows(output, input).entries()) takeOutput(row, output[index], swapped)
  else
    for (const [name, child] of input.children ?? []) takeOutput(child, submittedValue(output, name), swapped)
}

/** The schema describes one text, so it runs again for each other language, whose texts become what it makes of them. */
export async function validateTranslation(
  schema: StandardSchemaV1,
  root: Input,
  tag: string,
  { locale, refuse }: Reader,
): Promise<void> {
  const swapped = new Set<Input>()
  const input = inLanguage(root, tag, swapped)
  if (swapped.size === 0) return
  const result = await validateInput(schema, input, locale)
  if (!result.issues) takeOutput(input, result.value, swapped)
  for (const issue of result.issues ?? []) {
    const { path, input: refused } = locateIssue(issue, input)
    refuse(path, issueError(issue, refused, locale))
  }
}
