import type { Criterion } from '../stores/joins/criterion.js'
import type { Association, Definition } from './definition.js'

/** Who reads: the user of a request, or the `system`. */
export interface Viewer {
  /** The same for all viewers that stand for one request. A record remembers that of its reader. */
  readonly identity: symbol
  /** What a row must fulfil to exist for them. `via` is the association that leads to it, if one does. */
  visibleRows(definition: Definition, via?: Association): Promise<readonly Criterion[]>
}

/** The app's own code, which sees every row. */
export const system: Viewer = { identity: Symbol('system'), visibleRows: async () => [] }
