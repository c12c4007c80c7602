import type { ComponentChildren } from 'preact'
import { parsePattern } from '../patterns/parse-pattern.js'
import type { TextPattern } from '../patterns/registry.js'
import { resolvePattern } from '../patterns/resolve-pattern.js'
import { subjectScope } from '../scope.js'
import type { Subject } from '../subject.js'
import type { TextValues } from '../texts/template.js'
import { richText } from '../texts/translate.js'
import { useScope } from '../views/current-scope.js'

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
