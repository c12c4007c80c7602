/** Where a view finds some records: a value that it is given, their model, and the associations from there on. */
export interface ReadPath {
  readonly root: string
  readonly model: string
  readonly names: readonly string[]
}

const capacity = 64
/** A view may read an association only now and then, so one render without it proves nothing. */
const patience = 3

export function pathId({ root, model, names }: ReadPath): string {
  return `${root}:${model}:${names.join('.')}`
}

/** What one view reads on one route. A path comes after those that lead to it. */
export class Memory {
  readonly #paths = new Map<string, { readonly path: ReadPath; unread: number }>()

  get paths(): ReadPath[] {
    return [...this.#paths.values()].map(({ path }) => path).sort((a, b) => a.names.length - b.names.length)
  }

  /** Says whether it was new. */
  learn(path: ReadPath): boolean {
    if (this.#paths.has(pathId(path)) || this.#paths.size >= capacity) return false
    this.#paths.set(pathId(path), { path, unread: 0 })
    return true
  }

  note(id: string, isRead: boolean): void {
    const known = this.#paths.get(id)
    if (!known) return
    known.unread = isRead ? 0 : known.unread + 1
    if (known.unread >= patience) this.#paths.delete(id)
  }
}
