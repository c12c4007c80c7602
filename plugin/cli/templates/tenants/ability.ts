import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import { caslAbility } from 'magic-resource'
import type { User } from '../models/user.js'
import { addPeopleRules } from './people.js'

/** Who may do what. All else is closed, and of two rules the later one wins. */
export function abilityOf(user: User | undefined) {
  const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
  can('manage', ['sessions', 'password_resets'])
  cannot(user ? 'new' : 'destroy', 'sessions')
  if (user) {
    can('manage', 'passwords')
    can('manage', 'home')
  }
  // These conditions keep tenants apart, in every list, select and link. The generators add a rule for each resource.
  if (user?.tenant_id != null) {
    can(['index', 'show', 'edit', 'update'], 'tenants', { id: user.tenant_id })
    // Whoever may change an address may take over its account.
    can(['index', 'show'], 'users', { tenant_id: user.tenant_id })
    addPeopleRules({ can, cannot }, user)
  }
  return caslAbility(build())
}
