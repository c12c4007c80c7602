import type { StandardSchemaV1 } from '@standard-schema/spec'
import { type Dataset, type Issue, isOptionalEntry, issuePath, type Valibot } from '../libraries.js'
import { intendedOption, type Leniency, leniencyByEntry } from './leniency.js'

type Running = Dataset | Promise<Dataset>

/**
 * Validates with a copy of the schema that overlooks what the leniency allows, and runs all its other rules.
 * Valibot's configured language is known only from the `earlier` issues.
 */
export async function validateValibotLeniently(
  schema: Valibot,
  earlier: readonly Issue[] | undefined,
  value: unknown,
  leniency: Leniency,
): Promise<StandardSchemaV1.Result<unknown>> {
  const outcome = await lenient(schema, leniency, '')['~run']({ value }, { lang: earlier?.[0]?.lang })
  return outcome.issues ? { issues: outcome.issues } : { value: outcome.value }
}

/** `route` tells apart the schemas that judge one place, such as the two sides of an intersection. */
function lenient(schema: Valibot, leniency: Leniency | undefined, route: string): Valibot {
  if (!leniency) return schema
  return {
    ...schema,
    '~run'(dataset, config) {
      if (leniency.isUntouched) return runUntouched(schema, dataset.value, config, leniency)
      if (schema.pipe) return runPipe(schema.pipe, dataset, config, leniency, route)
      return { ...schema, ...lenientParts(schema, dataset.value, leniency, route) }['~run'](dataset, config)
    },
  }
}

function runUntouched(schema: Valibot, value: unknown, config: object, leniency: Leniency): Running {
  if (!leniency.passes(value)) return schema['~run']({ value }, config)
  const asStored = { value, typed: true }
  try {
    const running = after(schema['~run']({ value }, config), (outcome) =>
      outcome.issues ? asStored : outcome,
    )
    return running instanceof Promise ? running.catch(() => asStored) : running
  } catch {
    return asStored
  }
}

/** Runs a pipe's steps by hand. Valibot holds them in a closure, so a copy of the schema cannot be given others. */
function runPipe(
  steps: readonly Valibot[],
  start: Dataset,
  config: object,
  leniency: Leniency,
  route: string,
): Running {
  let isStopped = false
  const run = (step: Valibot, dataset: Dataset, name: string): Running => {
    if (step.kind === 'metadata') return dataset
    isStopped ||= dataset.issues !== undefined && step.kind !== 'validation'
    if (isStopped) return { ...dataset, typed: false }
    if (step.kind === 'schema') return lenient(step, leniency, `${name}/`)['~run'](dataset, config)
    if (step.kind !== 'validation') return step['~run'](dataset, config)
    const known = dataset.issues?.length ?? 0
    return after(step['~run'](dataset, config), (outcome) => {
      const issues = outcome.issues?.filter(
        (issue, index) => index < known || !leniency.excuses(issuePath(issue), `${name} ${issue.message}`),
      )
      return { ...outcome, issues: issues?.length ? issues : undefined }
    })
  }
  return steps.reduce<Running>(
    (running, step, index) => after(running, (dataset) => run(step, dataset, route + index)),
    start,
  )
}

function lenientParts(schema: Valibot, value: unknown, leniency: Leniency, route: string): Partial<Valibot> {
  const { type, entries, items, wrapped, getter } = schema
  if (entries) return { entries: lenientFields(schema, Object(value), leniency) }
  if (items) return { items: items.map((item, index) => lenient(item, leniency.below(String(index)), '')) }
  if (schema.item) return { item: lenientEntries(schema.item, value, leniency) }
  if (type === 'record' && schema.value) return { value: lenientEntries(schema.value, value, leniency) }
  if (wrapped) return { wrapped: lenient(wrapped, leniency, route) }
  if (getter) return { getter: (input) => after(getter(input), (inner) => lenient(inner, leniency, route)) }
  if (type !== 'union' && type !== 'variant' && type !== 'intersect') return {}
  const options = schema.options as Valibot[]
  const statedBound = type === 'union' ? [intendedOption(options, value)] : options
  // A variant picks its option by the `entries` that the copy still shows, which are the strict ones.
  return {
    options: options.map((option, index) =>
      statedBound.includes(option) ? lenient(option, leniency, `${route}${index}/`) : option,
    ),
  }
}

function lenientFields(
  { type, entries, rest }: Valibot,
  value: object,
  leniency: Leniency,
): Valibot['entries'] {
  const other = type === 'strict_object' ? stored : rest
  const unlisted = Object.keys(value).flatMap((key) => {
    const own = key === '__proto__' ? undefined : leniency.below(key)
    return other && own && (rest || own.isUntouched) ? [[key, lenient(other, own, '')]] : []
  })
  const listed = Object.entries(entries ?? {}).flatMap(([key, entry]) => {
    const own = leniency.below(key)
    const wasNeverStored = !(key in value) && !isOptionalEntry(entry) && own?.isUntouched
    return wasNeverStored && own.passes(undefined) ? [] : [[key, lenient(entry, own, '')]]
  })
  return Object.fromEntries([...unlisted, ...listed])
}

/** Stands for a stored key that a strict object does not list. */
const stored: Valibot = { type: 'unknown', kind: 'schema', '~run': ({ value }) => ({ value, typed: true }) }

function lenientEntries(schema: Valibot, entries: unknown, leniency: Leniency): Valibot {
  const byEntry = leniencyByEntry(leniency, entries)
  return {
    ...schema,
    '~run': (dataset, config) => lenient(schema, byEntry.get(dataset.value), '')['~run'](dataset, config),
  }
}

/** A schema that is not async must not answer with a promise. */
function after<T, U>(first: T | Promise<T>, next: (value: T) => U | Promise<U>): U | Promise<U> {
  return first instanceof Promise ? first.then(next) : next(first)
}
