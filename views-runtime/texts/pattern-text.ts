import type { ComponentChild } from 'preact'
import type { Scope } from '../core/scope.js'
import type { TextValues } from '../languages/template.js'
import { parsePattern, resolvePattern } from '../patterns/patterns.js'
import { resourceNames } from './labels.js'
import { richText, text } from './translate.js'

/** The built-in texts that name their resource. An app that rewords one may pass no values, and still meet it as a fallback. */
const namesResource =
  /^(?:title_(?:index|show|new|edit|destroy)|flash_(?:create|update|destroy|purge|restore|trash|in_use))$/

function textArguments(scope: Scope, source: string, values?: TextValues): Parameters<typeof text> {
  const pattern = parsePattern(source, 'text')
  const place = resolvePattern(scope, pattern)
  const key = pattern.identifier
  const filled = namesResource.test(key) ? { ...resourceNames(scope.visit, place), ...values } : values
  return [scope.visit, place, key, filled]
}

/** The text that a pattern means in a scope. */
export function patternText(scope: Scope, source: string, values?: TextValues): string {
  return text(...textArguments(scope, source, values))
}

/** The same, for values that may be JSX. */
export function richPatternText(scope: Scope, source: string, values?: TextValues): ComponentChild {
  return richText(...textArguments(scope, source, values))
}
