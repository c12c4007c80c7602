import { camelize, type Inflector, underscore } from '../../../views-runtime/words/inflector.js'
import { UsageError } from '../terminal/errors.js'

/** `Order Details`, `OrderDetails` and `order-details` become `order_details`. */
export function snakeCase(name: string): string {
  return (underscore(name.normalize('NFC').replace(/IDs\b/, 'Ids')).match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join(
    '_',
  )
}

/** As `snakeCase`, and fit for files, URLs and identifiers: `Größe` becomes `grosse`. */
export function plainName(name: string): string {
  return snakeCase(name)
    .normalize('NFKD')
    .replace(/(?<=[a-z])\p{M}+/gu, '')
    .normalize('NFC')
    .replaceAll('ß', 'ss')
    .replace(/[^\p{L}\p{Nd}_]/gu, '')
}

/** The first of some names that is free, or else the last with a number. */
export function firstFree(candidates: readonly string[], isFree: (name: string) => boolean): string {
  let name = candidates.find(isFree)
  for (let number = 2; name === undefined; number++) name = [`${candidates.at(-1)}_${number}`].find(isFree)
  return name
}

export interface GeneratedNames {
  /** `blog_posts` */
  readonly resource: string
  /** `blog_post` */
  readonly singular: string
  /** `BlogPost` */
  readonly model: string
}

/** These folders of app/views have another job, so no resource can have their names. */
export const reservedFolders = ['resources', 'layouts', 'errors']

/** Every record has these properties, so no field or association can have their names. */
export const recordMembers: readonly string[] = [
  'errors',
  'persisted',
  'toJSON',
  'then',
  ...Object.getOwnPropertyNames(Object.prototype),
]

/** Takes the name in any of its forms: `blog_posts`, `blog-post`, `BlogPost`. */
export function resourceNames(given: string, inflector: Inflector): GeneratedNames {
  if (!/^[a-z][a-z\d]*(?:[_-][a-z\d]+)*$/i.test(given)) {
    throw new UsageError(
      `"${given}" cannot be a resource. Write a plural of letters, digits and underscores, such as blog_posts.`,
    )
  }
  const resource = inflector.plural(underscore(given).replaceAll('-', '_'))
  if (reservedFolders.includes(resource)) {
    throw new UsageError(
      `A resource cannot be called ${resource}, because app/views/${resource} has another job.`,
    )
  }
  const singular = inflector.singular(resource)
  return { resource, singular, model: camelize(`_${singular}`) }
}
