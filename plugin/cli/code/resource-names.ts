import { camelize, type Inflector, underscore } from '../../../views-runtime/words/inflector.js'
import { UsageError } from '../terminal/errors.js'

export interface GeneratedNames {
  /** `blog_posts` */
  readonly resource: string
  /** `blog_post` */
  readonly singular: string
  /** `BlogPost` */
  readonly model: string
}

/** Folders of app/views that are no resource's. */
const reserved = ['resources', 'layouts', 'errors']

/** Takes the name in any of its forms: `blog_posts`, `blog-post`, `BlogPost`. */
export function resourceNames(given: string, inflector: Inflector): GeneratedNames {
  if (!/^[a-z][a-z\d]*(?:[_-][a-z\d]+)*$/i.test(given)) {
    throw new UsageError(
      `"${given}" cannot be a resource. Write a plural of letters, digits and underscores, such as blog_posts.`,
    )
  }
  const resource = inflector.plural(underscore(given).replaceAll('-', '_'))
  if (reserved.includes(resource)) {
    throw new UsageError(
      `A resource cannot be called ${resource}, because app/views/${resource} has another job.`,
    )
  }
  const singular = inflector.singular(resource)
  return { resource, singular, model: camelize(`_${singular}`) }
}
