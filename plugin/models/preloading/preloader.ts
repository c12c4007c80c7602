import { countedBy, listStartSuffix } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import type { Association } from '../definition.js'
import { EndlessPreloading } from '../errors.js'
import { fetchAssociation, fetchColumn } from '../reading/fetch-association.js'
import { fetchListStarts } from '../reading/linked-records.js'
import { associatedWith, isLoaded } from '../reading/load-associations.js'
import { countAssociated } from '../reading/read.js'
import { peersOf } from '../records.js'
import { groupedByModel, type RecordGroup, recordsIn } from '../records-in.js'
import { system, type Viewer } from '../viewer.js'
import { type Load, type Miss, Preloaded } from './preloaded.js'

/** Where a view finds some records: a value that it is given, their model, and the associations from there on. */
export interface ReadPath {
  readonly root: string
  readonly model: string
  readonly names: readonly string[]
}

const capacity = 64
/** A view may read an association only now and then, so one render without it proves nothing. */
const maxUnreadRenders = 3

export function pathId({ root, model, names }: ReadPath): string {
  return `${root}:${model}:${names.join('.')}`
}

/** What one view reads on one route. A path comes after those that lead to it. */
export class PreloadMemory {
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
    if (known.unread >= maxUnreadRenders) this.#paths.delete(id)
  }
}

interface Preloading {
  readonly viewer: Viewer
  readonly memory: PreloadMemory
  /** What the work is given, by name. */
  readonly roots: Readonly<Row>
  /** Takes back what an attempt has done, before the next. */
  undo?(): void
  onLearnt?(paths: readonly ReadPath[]): void
}

/** The most rows that one query loads for a view. */
export const maxPreloadedRows = 10_000
const limit = {
  rows: maxPreloadedRows,
  advice: 'Show them a page at a time, read their _count, or load them all with include.',
}
const maxRounds = 300

/** For each record, a count, an association, the start of one, or a column. */
function fetchValues(viewer: Viewer, { definition, records }: RecordGroup, name: string): Promise<unknown[]> {
  const counted = countedBy(definition, name)
  if (counted) return countAssociated(viewer, counted, records)
  const association = definition.associations.get(name.replace(listStartSuffix, ''))
  if (!association) return fetchColumn(system, definition, records, name)
  return association.name === name
    ? fetchAssociation(definition, association, records, { viewer, limit })
    : fetchListStarts(viewer, definition, association, records)
}

/** Loads what one piece of work reads. */
class Preloader {
  readonly preloaded = new Preloaded()
  readonly loads: Load[] = []
  readonly #setting: Preloading
  readonly #roots = new Map<string, RecordGroup[]>()
  /** A view may reverse or empty a list in place. */
  readonly #lists: [list: unknown[], items: unknown[]][] = []

  constructor(setting: Preloading) {
    this.#setting = setting
    for (const value of Object.values(setting.roots)) this.#keep(value)
  }

  #keep(value: unknown): void {
    if (Array.isArray(value) && !Object.isFrozen(value)) this.#lists.push([value, [...value]])
  }

  restore(): void {
    for (const [list, items] of this.#lists) Object.assign(list, items).length = items.length
    this.#setting.undo?.()
  }

  #groupsIn(root: string): RecordGroup[] {
    if (!this.#roots.has(root)) this.#roots.set(root, groupedByModel(recordsIn(this.#setting.roots[root])))
    return this.#roots.get(root) as RecordGroup[]
  }

  #below({ records }: RecordGroup, { name, target }: Association): RecordGroup {
    const values = this.preloaded.values.get(name)
    const held = (record: Row): unknown =>
      isLoaded(record, name) ? record[name] : values?.get(record)?.value
    return { definition: target, records: associatedWith(records, held) }
  }

  async #load({ definition, records }: RecordGroup, name: string, path: string | undefined): Promise<void> {
    const { viewer } = this.#setting
    const values = this.preloaded.values.get(name) ?? new Map()
    this.preloaded.values.set(name, values)
    const lacking = [...new Set(records.filter((record) => !isLoaded(record, name) && !values.has(record)))]
    if (lacking.length === 0) return
    const load = { path, isRead: false }
    this.loads.push(load)
    const found = await fetchValues(viewer, { definition, records: lacking }, name)
    for (const [index, record] of lacking.entries()) {
      values.set(record, { value: found[index], load })
      this.#keep(found[index])
    }
  }

  async loadLearnt(path: ReadPath): Promise<void> {
    let group = this.#groupsIn(path.root).find(({ definition }) => definition.name === path.model)
    for (const name of path.names.slice(0, -1)) {
      const association = group?.definition.associations.get(name)
      group = group && association && this.#below(group, association)
    }
    if (group) await this.#load(group, path.names.at(-1) as string, pathId(path))
  }

  /** The shortest way from what the work is given to a record, and all the records that lie that way. */
  #locate(record: Row): [ReadPath, RecordGroup] | undefined {
    const queue = Object.keys(this.#setting.roots).flatMap((root) =>
      this.#groupsIn(root).map((group): [ReadPath, RecordGroup] => [
        { root, model: group.definition.name, names: [] },
        group,
      ]),
    )
    const seen = new Set<Row>()
    for (const [path, group] of queue) {
      if (group.records.includes(record)) return [path, group]
      const fresh = group.records.filter((each) => !seen.has(each) && seen.add(each))
      for (const association of fresh.length > 0 ? group.definition.associations.values() : [])
        queue.push([{ ...path, names: [...path.names, association.name] }, this.#below(group, association)])
    }
    return undefined
  }

  /** Says whether something was learnt. A record that the work has from elsewhere is loaded with its peers. */
  async loadMissed({ definition, record, name }: Miss): Promise<boolean> {
    if (this.preloaded.values.get(name)?.has(record)) return false
    const [way, group] = this.#locate(record) ?? [undefined, { definition, records: peersOf(record) }]
    const isColumn = !definition.associations.has(name) && definition.hasColumn(name)
    const path = way && !isColumn ? { ...way, names: [...way.names, name] } : undefined
    await this.#load(group, name, path && pathId(path))
    return path !== undefined && this.#setting.memory.learn(path)
  }
}

/** Runs work that reads associations, again and again, until all that it reads is loaded. It gives the last outcome. */
export async function preloading<T>(
  setting: Preloading,
  work: (preloaded: Preloaded) => T | Promise<T>,
): Promise<T> {
  const { memory, onLearnt } = setting
  const preloader = new Preloader(setting)
  const { preloaded } = preloader
  let hasLearnt = false
  // This time the work may not read it. If it does, the load fails again, and then counts.
  for (const path of memory.paths) await preloader.loadLearnt(path).catch(() => {})
  try {
    for (let round = 1; ; round++) {
      try {
        const result = await work(preloaded)
        if (preloaded.misses.length + preloaded.waits.length === 0) return result
      } catch (error) {
        if (preloaded.misses.length + preloaded.waits.length === 0) throw error
      }
      const misses = preloaded.misses.splice(0)
      const [first] = misses
      preloader.restore()
      for (const turn of preloaded.turns.values()) turn.taken = 0
      if (round > maxRounds)
        throw new EndlessPreloading(
          maxRounds,
          first ? `"${first.name}" of "${first.definition.name}"` : 'a figure',
        )
      for (const wait of preloaded.waits.splice(0)) await wait()
      for (const miss of misses) hasLearnt = (await preloader.loadMissed(miss)) || hasLearnt
    }
  } finally {
    preloaded.isOver = true
    for (const [record, name] of preloaded.lent ?? []) if (!isLoaded(record, name)) delete record[name]
    for (const { path, isRead } of preloader.loads) if (path !== undefined) memory.note(path, isRead)
    if (hasLearnt) onLearnt?.(memory.paths)
  }
}
