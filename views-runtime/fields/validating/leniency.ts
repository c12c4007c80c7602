import { isDeepStrictEqual } from 'node:util'
import { submittedValue } from '../values/submitted.js'

export type Path = readonly PropertyKey[]

/** What a schema is to overlook at one place of a record that is being edited. */
export interface Leniency {
  /** Nobody edited this place, nor anything in it. */
  readonly isUntouched: boolean
  /** Whether a value that an untouched place refuses may pass. One that a transform has put there may not. */
  passes(value: unknown): boolean
  /** Undefined where all is judged as usual. */
  below(key: string): Leniency | undefined
  /** Whether to overlook what a rule of this object or list has found. `finding` tells the rule and its words. */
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

/** For the record as it is stored: overlooks everything, and notes in `findings` what its rules find. */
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

/** For the edited record: overlooks untouched values, and each of the stored record's `findings` about them once. */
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
 * A list or a record has one schema for all its entries, which is told only the value. Equal entries cannot be told
 * apart, so they are overlooked only if each of them is.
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
