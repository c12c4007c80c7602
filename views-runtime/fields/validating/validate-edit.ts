import type { StandardSchemaV1 } from '@standard-schema/spec'
import { issuePath, isValibot, isZod } from '../libraries.js'
import { concernsUntouched, editLeniency, notingLeniency, type PathTree, pathTree } from './leniency.js'
import { validateValibotLeniently } from './lenient-valibot.js'
import { validateZodLeniently } from './lenient-zod.js'

type Result = StandardSchemaV1.Result<unknown>

/** What is known about the record before the edit. It is computed only if validation fails. */
interface BeforeEdit {
  /** The record with the stored values in place of the edits, and its lists at their stored lengths. A new record has none. */
  readonly before?: unknown
  /** The paths of the values that nobody edited: leaves, or whole lists, objects and rows. */
  readonly untouched: readonly (readonly (string | number)[])[]
}

/**
 * Validates an edited record, which is whole. A stored value does not have to pass today's schema for the rest to be saved, and
 * rules across fields see it as it is. What such a rule finds is overlooked only if it found the same before the
 * edit, and does not name an edited value.
 */
export async function validateEdit(
  schema: StandardSchemaV1,
  value: unknown,
  past: () => BeforeEdit,
): Promise<Result> {
  const validate = async (each: unknown): Promise<Result> => schema['~standard'].validate(each)
  const ordinary = validate(value)
  const first = await ordinary.catch(() => undefined)
  if (first && !first.issues) return first
  const { before, untouched } = past()
  if (untouched.length === 0) return ordinary

  const tree = pathTree(untouched)
  const validateLeniently = isZod(schema)
    ? validateZodLeniently.bind(undefined, schema)
    : isValibot(schema) && validateValibotLeniently.bind(undefined, schema, first?.issues)
  if (!validateLeniently)
    return refusal(await ordinary, before ? await validate(before).catch(() => undefined) : undefined, tree)

  // A rule may throw on a value that its types rule out. It has then not run, so the ordinary answer stands.
  const findings: string[] = []
  if (before) await validateLeniently(before, notingLeniency(tree, findings)).catch(() => undefined)
  return validateLeniently(value, editLeniency(tree, value, findings)).catch(() => ordinary)
}

/**
 * Refuses the edit, for a library that cannot be run leniently. Standard Schema gives no output along with issues, and
 * does not say whether the cross-field rules ran. The edit's own issues are reported, or else those of the stored
 * values.
 */
function refusal({ issues = [] }: Result, before: Result | undefined, tree: PathTree): Result {
  const identify = (issue: StandardSchemaV1.Issue): string =>
    JSON.stringify([issuePath(issue), issue.message])
  const stored = new Set(Array.from(before?.issues ?? [], identify))
  const caused = [...issues].filter(
    (issue) => !stored.has(identify(issue)) || !concernsUntouched(tree, issuePath(issue)),
  )
  return { issues: caused.length > 0 ? caused : issues }
}
