import type { Site } from '../../views-runtime/core/site.js'
import { isChosen } from '../../views-runtime/records/model.js'
import { isOpen, listKey, type OpenFields } from '../../views-runtime/records/open-fields.js'
import { innermostParent } from './ties.js'

/**
 * Where a ticket's assignee is hidden, a user's tickets would tell it. Such a list stays open only where the app shows
 * it on purpose: by naming it in `fields`, or by nesting its rows in the schema or in the routes.
 */
export function withTellingListsClosed(open: OpenFields, { models, routes }: Site): OpenFields {
  const closed = new Map(open)
  for (const owner of models.values()) {
    for (const association of owner.associations?.values() ?? []) {
      const { name, target, foreignKey } = association
      if (isChosen(association) || !target.schema.fields?.has(foreignKey) || isOpen(open, target, foreignKey))
        continue
      const isMeant =
        open.get(owner.name)?.has(name) ||
        owner.schema.fields?.has(name) ||
        routes.some(
          (route) => route.resource === target.name && innermostParent(route)?.resource === owner.name,
        )
      if (!isMeant) closed.set(listKey(owner, association), new Set())
    }
  }
  return closed
}
