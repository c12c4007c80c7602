import { parsePattern } from '../../../views-runtime/patterns/parse-pattern.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Mention, Source } from '../sources/mention.js'
import type { Trace } from '../tracing/trace-app.js'
import { errorAt, type Finding, warningAt } from './finding.js'

const notLiteral =
  'This pattern is not a literal, so it cannot be checked or searched for. Write each case out, or put a "magic-resource-ignore" comment above it.'

export function checkPatterns(trace: Trace): Finding[] {
  return [...trace.sources.values()].flatMap((source) => [
    ...source.syntaxErrors.map((error) => errorAt(error, error.message)),
    ...source.mentions.flatMap((mention) => (mention.isIgnored ? [] : checkMention(trace, source, mention))),
  ])
}

/** A pattern is wrong where it fails for a request that is sure to reach it, or where it fails for all. */
function checkMention(trace: Trace, source: Source, mention: Mention): Finding[] {
  if (typeof mention.pattern !== 'string') return [warningAt(mention, notLiteral)]
  if (isAskedFirst(source, mention)) return []

  const outcomes = trace.outcomes.get(mention) ?? []
  const failures = outcomes.filter(({ problem }) => problem !== undefined)
  const problem =
    failures.find(({ isCertain, destinations }) => isCertain || destinations.length > 0)?.problem ??
    (failures.length === outcomes.length ? failures[0]?.problem : undefined)
  return problem === undefined ? checkPlace(trace, mention, mention.pattern) : [errorAt(mention, problem)]
}

/** As in `r.can('edit') && <R.LinkTo to="edit" />`. The question is checked in its stead. */
function isAskedFirst({ mentions }: Source, { kind, pattern, isConditional }: Mention): boolean {
  const needsRoute = kind === 'action' || kind === 'form'
  return (
    needsRoute &&
    isConditional &&
    mentions.some((each) => each.kind === 'question' && each.pattern === pattern)
  )
}

/** The lookup ends in what all resources share, so it also finds something for a misspelt resource or context. */
function checkPlace({ places }: Trace, mention: Mention, source: string): Finding[] {
  if (mention.kind !== 'text' && mention.kind !== 'partial' && mention.kind !== 'page') return []
  if (!/[./]/.test(source)) return []
  const pattern = parsePattern(source, mention.kind === 'text' ? 'text' : 'view')
  return (['resource', 'context'] as const).flatMap((part) => {
    const name = pattern[part]
    if (name === undefined || places.some((place) => place[part] === name)) return []
    const advice = didYouMean(name, new Set(places.map((place) => place[part])))
    return warningAt(mention, `No route, view or text belongs to the ${part} "${name}".${advice}`)
  })
}
