import { parsePattern } from '../../../views-runtime/patterns/patterns.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { PatternUse, Source } from '../sources/pattern-use.js'
import { errorAt, type Finding, warningAt } from '../terminal/output.js'
import type { Trace } from '../tracing/trace-app.js'

const notLiteral =
  'This pattern is not a literal, so it cannot be checked or searched for. Write each case out, or put a "magic-resource-ignore" comment above it.'

export function checkPatterns(trace: Trace): Finding[] {
  return [...trace.sources.values()].flatMap((source) => [
    ...source.syntaxErrors.map((error) => errorAt(error, error.message)),
    ...source.uses.flatMap((use) => (use.isIgnored ? [] : checkUse(trace, source, use))),
  ])
}

/** A pattern is an error if it fails in a place where it always runs, or in every place where it may run. */
function checkUse(trace: Trace, source: Source, use: PatternUse): Finding[] {
  if (typeof use.pattern !== 'string') return [warningAt(use, notLiteral)]
  if (isAskedFirst(source, use)) return []

  const outcomes = trace.outcomes.get(use) ?? []
  const failures = outcomes.filter(({ problem }) => problem !== undefined)
  // `r.can` answers false where there is no route, so it only has to lead somewhere.
  const decisive = use.kind === 'question' ? [] : failures
  const problem =
    decisive.find(({ isCertain, destinations }) => isCertain || destinations.length > 0)?.problem ??
    (failures.length === outcomes.length ? failures[0]?.problem : undefined)
  return problem === undefined ? checkPlace(trace, use, use.pattern) : [errorAt(use, problem)]
}

/** As in `r.can('edit') && <R.LinkTo to="edit" />`. There, the argument of `r.can` is checked instead. */
function isAskedFirst({ uses }: Source, { kind, pattern, isConditional }: PatternUse): boolean {
  const needsRoute = kind === 'action' || kind === 'form'
  return (
    needsRoute && isConditional && uses.some((each) => each.kind === 'question' && each.pattern === pattern)
  )
}

/** Warns of a misspelt resource or context, which the lookup would hide by falling back to shared views and texts. */
function checkPlace({ places }: Trace, use: PatternUse, source: string): Finding[] {
  if (use.kind !== 'text' && use.kind !== 'partial' && use.kind !== 'page') return []
  if (!/[./]/.test(source)) return []
  const pattern = parsePattern(source, use.kind === 'text' ? 'text' : 'view')
  return (['resource', 'context'] as const).flatMap((part) => {
    const name = pattern[part]
    if (name === undefined || places.some((place) => place[part] === name)) return []
    const advice = didYouMean(name, new Set(places.map((place) => place[part])))
    return warningAt(use, `No route, view or text belongs to the ${part} "${name}".${advice}`)
  })
}
