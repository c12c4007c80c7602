import type { ComponentChildren } from 'preact'
import type { TextPattern } from '../core/registry.js'
import { subjectScope } from '../core/scope.js'
import type { TextValues } from '../languages/template.js'
import { parsePattern } from '../patterns/parse-pattern.js'
import { resolvePattern } from '../patterns/resolve-pattern.js'
import type { Subject } from '../records/subject.js'
import { useScope } from '../rendering/current-scope.js'
import { richText } from '../texts/translate.js'

interface TProps {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly k: TextPattern
  /** What fills the text's placeholders. A value may be JSX. */
  readonly values?: TextValues
}

/** A text. */
export function T(props: TProps): ComponentChildren {
  const scope = subjectScope(useScope(), props)
  const pattern = parsePattern(props.k, 'text')
  return richText(scope.visit, resolvePattern(scope, pattern), pattern.identifier, props.values)
}
