import type { Row } from '../stores/store.js'

const iteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

function replay(source: Iterator<unknown>): () => Iterator<unknown> {
  const items: unknown[] = []
  return function* again() {
    for (let index = 0; ; index++) {
      if (index === items.length) {
        const next = source.next()
        if (next.done) return
        items.push(next.value)
      }
      yield items[index]
    }
  }
}

/** Gives the locals for each run of a view. An iterator among them starts from its beginning every time. */
export function replayable(locals: Readonly<Row> | undefined): () => Readonly<Row> | undefined {
  const replays = Object.keys(locals ?? {})
    .filter((name) => Object.prototype.isPrototypeOf.call(iteratorPrototype, locals?.[name] as object))
    .map((name) => [name, replay(locals?.[name] as Iterator<unknown>)] as const)
  if (replays.length === 0) return () => locals
  return () => ({ ...locals, ...Object.fromEntries(replays.map(([name, again]) => [name, again()])) })
}
