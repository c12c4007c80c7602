import { AbilityBuilder, createMongoAbility, type MongoAbility } from '@casl/ability'
import type { User } from './user.js'

/** Who may do what. A subject is a resource, or a resource in one context. */
export function abilityOf(user: User | undefined): MongoAbility {
  const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
  can('manage', ['properties::search', 'viewings::search'])
  can('create', 'sessions')
  can(user ? 'destroy' : 'new', 'sessions')
  if (user === undefined) return build()

  can('manage', ['users::profile', 'passwords'])
  can('show', 'users', { id: user.id })
  can(['index', 'show', 'print'], 'properties', { owner_id: user.id })
  if (user.role === 'agent') {
    can('manage', ['properties', 'viewings', 'users', 'offices'])
    cannot('publish', 'properties', { published: true })
    cannot('withdraw', 'properties', { published: false })
    cannot('destroy', 'users', { id: user.id })
  }
  return build()
}
