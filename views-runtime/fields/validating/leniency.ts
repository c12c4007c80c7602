import { isDeepStrictEqual } from 'node:util'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import { describeSchema } from '../describing/describe-schema.js'
import { submittedValue } from '../values/submitted.js'

type Path = readonly PropertyKey[]

/** Which validation errors to ignore at one path of a record that is being edited. */
export interface Leniency {
  /** Nobody edited this place, nor anything in it. */
  readonly isUntouched: boolean
  /** Whether an invalid value at an unedited path may pass. It may not if a transform produced it. */
  passes(value: unknown): boolean
  /** The leniency for a child. Undefined if it is validated as usual. */
  below(key: string): Leniency | undefined
  /**
   * Whether to ignore an issue from a refinement of this object or array. `finding` identifies the rule and its
   * message.
   */
  excuses(path: Path, finding: string): boolean
}

/** The untouched paths, merged. */
export interface PathTree {
  isUntouched: boolean
  readonly children: Map<string, PathTree>
}

export function pathTree(paths: readonly Path[]): PathTree {
  const root: PathTree = { isUntouched: false, children: new Map() }
  for (const path of paths) {
    let node = root
    for (const key of path.map(String)) {
      const child = node.children.get(key) ?? { isUntouched: false, children: new Map() }
      node.children.set(key, child)
      node = child
    }
    node.isUntouched = true
  }
  return root
}

/** Whether the path leads to an untouched value, into one, or to an object around one. */
export function concernsUntouched(tree: PathTree, [key, ...rest]: Path): boolean {
  if (tree.isUntouched) return true
  if (key === undefined) return tree.children.size > 0
  const child = tree.children.get(String(key))
  return child !== undefined && concernsUntouched(child, rest)
}

/** The leniency for the stored record: it ignores every issue, and collects the refinements' issues in `findings`. */
export function notingLeniency(tree: PathTree | undefined, findings: string[], at: Path = []): Leniency {
  return {
    isUntouched: tree?.isUntouched ?? true,
    passes: () => true,
    below: (key) => notingLeniency(tree?.children.get(key), findings, [...at, key]),
    excuses(path, finding) {
      findings.push(findingAt(at, path, finding))
      return true
    },
  }
}

/**
 * The leniency for the edited record: it ignores invalid unedited values, and once each of the stored record's
 * `findings` about them.
 */
export function editLeniency(tree: PathTree, record: unknown, findings: string[], at: Path = []): Leniency {
  return {
    isUntouched: tree.isUntouched,
    passes: (value) => isDeepStrictEqual(value, record),
    below(key) {
      const child = tree.children.get(key)
      return child && editLeniency(child, submittedValue(record, key), findings, [...at, key])
    },
    excuses(path, finding) {
      const index = concernsUntouched(tree, path) ? findings.indexOf(findingAt(at, path, finding)) : -1
      if (index >= 0) findings.splice(index, 1)
      return index >= 0
    },
  }
}

function findingAt(at: Path, path: Path, finding: string): string {
  return JSON.stringify([at, path.map(String), finding])
}

/**
 * The leniency for each entry of an array or a map. Their one schema is given only the value, so equal entries cannot
 * be told apart, and their issues are ignored only if that holds for all of them.
 */
export function leniencyByEntry(leniency: Leniency, entries: unknown): Map<unknown, Leniency | undefined> {
  const byEntry = new Map<unknown, Leniency | undefined>()
  for (const [key, entry] of Object.entries(entries ?? {})) {
    const own = leniency.below(key)
    const isAmbiguous = byEntry.has(entry) && !(byEntry.get(entry)?.isUntouched && own?.isUntouched)
    byEntry.set(entry, isAmbiguous ? undefined : own)
  }
  return byEntry
}

/**
 * Picks the union member that an object or array is meant for, by its type and discriminators. Undefined if several
 * fit: with leniency the first would always pass, and the right one's rules would never run.
 */
export function intendedOption<Option extends object>(
  options: readonly Option[],
  value: unknown,
): Option | undefined {
  const fitting = options.filter((option) => {
    const { type, fields = [] } = describeSchema(option as StandardSchemaV1)
    if (type !== (Array.isArray(value) ? 'array' : 'object')) return false
    return [...fields].every(([name, { choices, optional, nullable }]) => {
      const isTag = choices?.length === 1 && !optional && !nullable
      return !isTag || choices[0] === submittedValue(value, name)
    })
  })
  return fitting.length === 1 ? fitting[0] : undefined
}
