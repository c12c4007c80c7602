import { type Place, placeName } from '../../../views-runtime/core/place.js'

/** What a pattern leads to, spelled so that equal things are equal strings. */
export type Destination = `action ${string}` | `view ${string}` | `text ${string}`

export function actionDestination(place: Pick<Place, 'resource' | 'context'>, action: string): Destination {
  return `action ${placeName(place)}#${action}`
}

/** `name` is the one that it was found under: `books/_card`. */
export function viewDestination(name: string): Destination {
  return `view ${name}`
}

/** `key` is the one that it was found under, in any language: `books.crud.title`. */
export function textDestination(key: string): Destination {
  return `text ${key}`
}
