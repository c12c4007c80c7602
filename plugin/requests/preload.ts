import { listStartSuffix } from '../../views-runtime/records/model.js'
import { isDevelopmentOrTest } from '../environment.js'
import { type Preloaded, readingFrom } from '../models/preloading/preloaded.js'
import { PreloadMemory, preloading, type ReadPath } from '../models/preloading/preloader.js'
import type { Row } from '../stores/store.js'
import type { RequestVisit } from './request-visit.js'
import type { Server } from './server.js'

/** By route, then by the view or step that reads. Both come from the app's source. */
const memories = new WeakMap<Server, Map<unknown, Map<unknown, PreloadMemory>>>()

function memoryOf({ server, route, request }: RequestVisit, reader: unknown): PreloadMemory {
  const byRoute = memories.get(server) ?? new Map<unknown, Map<unknown, PreloadMemory>>()
  const key = route ?? request.routeOptions.url
  const byReader = byRoute.get(key) ?? new Map<unknown, PreloadMemory>()
  const known = byReader.get(reader)
  if (known) return known
  const memory = new PreloadMemory()
  memories.set(server, byRoute.set(key, byReader.set(reader, memory)))
  return memory
}

function logLearnt({ request }: RequestVisit, paths: readonly ReadPath[]): void {
  if (!isDevelopmentOrTest()) return
  for (const model of new Set(paths.map((path) => path.model))) {
    const all = new Set(
      paths.flatMap((path) =>
        path.model === model ? path.names.join('.').replace(listStartSuffix, '') : [],
      ),
    )
    const longest = [...all].filter((path) => ![...all].some((other) => other.startsWith(`${path}.`)))
    const include = `include: [${longest.map((path) => `'${path}'`).join(', ')}]`
    request.log.info(
      `${request.method} ${request.routeOptions.url} has learnt to load ${model} with ${include}`,
    )
  }
}

function preloadsFor({ server }: RequestVisit): boolean {
  return server.app.options.autoPreload !== false
}

/**
 * Runs a view, or a step like one, with the associations that it reads. `reader` is what remembers them, and `roots` is
 * what it is given. It may run several times, and the visit keeps only what the last run did.
 */
export function withPreloading<T>(
  visit: RequestVisit,
  reader: unknown,
  roots: Readonly<Row>,
  work: (preloaded: Preloaded | undefined) => T | Promise<T>,
): T | Promise<T> {
  if (!preloadsFor(visit)) return work(undefined)
  const onLearnt = (paths: readonly ReadPath[]): void => logLearnt(visit, paths)
  return preloading(
    { viewer: visit.access, memory: memoryOf(visit, reader), roots, undo: visit.checkpoint(), onLearnt },
    work,
  )
}

/** The same for work that does not await, such as making a record's name or path. */
export async function readingAsView<T>(
  visit: RequestVisit,
  reader: unknown,
  roots: Readonly<Row>,
  work: () => T,
): Promise<T> {
  return withPreloading(visit, reader, roots, (preloaded) => readingFrom(preloaded, work))
}
