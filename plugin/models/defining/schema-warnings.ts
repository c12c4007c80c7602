import type { Site } from '../../../views-runtime/core/site.js'
import { unreadableReason } from '../../../views-runtime/fields/describing/describe-schema.js'
import type { Definition } from '../definition.js'

/** What is wrong with the models whose schemas cannot be read. */
export function schemaWarnings({ models }: Site): string[] {
  return [...models.values()].flatMap((model) => {
    const reason = unreadableReason((model as Definition).options.schema)
    if (reason === undefined) return []
    return `The model "${model.name}" gets no controls or columns from its schema, and saves only if that drops what it does not list. ${reason}`
  })
}
