import type { Place } from '../core/place.js'
import type { Scope } from '../core/scope.js'
import { modelOf } from '../records/model.js'
import { firstOf } from '../records/subject.js'

/** A new record of a subject's kind: from the collection's `build()`, the model's, or the class's constructor. */
export function buildRecord({ visit, given, collection, record }: Scope, place: Place): object {
  if (collection && 'build' in collection && typeof collection.build === 'function') {
    const built = collection.build()
    // Some collections add what they build.
    if (Array.isArray(collection) && collection.at(-1) === built) collection.pop()
    return built
  }
  const sample = collection ? firstOf(collection) : (record ?? given)
  const isObject = typeof sample === 'object' && sample !== null
  const model = (isObject ? modelOf(sample) : undefined) ?? visit.site.models.get(place.resource)
  if (model) return model.build()
  const type = isObject ? Object.getPrototypeOf(sample)?.constructor : sample
  return typeof type === 'function' ? new type() : {}
}
