import { useScope } from '../rendering/current-scope.js'
import { viewHandle } from './handle.js'
import type { UnknownRecord, ViewHandle } from './view-handle.js'

/** The `r` of the nearest view around a component. */
export function useR<Resource = UnknownRecord>(): ViewHandle<Resource> {
  return viewHandle(useScope()) as unknown as ViewHandle<Resource>
}
