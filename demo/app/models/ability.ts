import { AbilityBuilder, createMongoAbility, type MongoAbility } from '@casl/ability'
import type { User } from './user.js'

/** Who may do what. A subject is a resource, or a resource in one context. */
export function abilityOf(user: User | undefined): MongoAbility {
  const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
  can('manage', ['properties::search', 'viewings::search'])
  can('create', 'sessions')
  if (user === undefined) can('manage', 'invitations')
  can(user ? 'destroy' : 'new', 'sessions')
  if (user === undefined) return build()

  can('manage', ['users::profile', 'passwords'])
  can('manage', 'personal_tokens', { user_id: user.id })
  can('show', 'users', { id: user.id })
  can(['index', 'show', 'print'], 'properties', { owner_id: user.id })
  if (user.role === 'agent') {
    can('manage', ['properties', 'viewings', 'offices'])
    can('show', 'users')
    cannot('publish', 'properties', { published: true })
    cannot('withdraw', 'properties', { published: false })
  }
  if (user.admin) {
    can('manage', 'users')
    // They go with their user.
    can('destroy', 'personal_tokens')
    cannot(['destroy', 'disable'], 'users', { id: user.id })
    cannot(['disable', 'invite'], 'users', { disabled_at: { $ne: null } })
    cannot('update', 'users', ['disabled_at'])
    cannot('enable', 'users', { disabled_at: null })
    cannot('invite', 'users', { password_hash: { $ne: null } })
  }
  return build()
}
