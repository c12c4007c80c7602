import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import { caslAbility } from 'magic-resource'
import type { User } from '../models/user.js'
import { addPeopleRules } from './people.js'

/** Who may do what. All else is closed, and of two rules the later one wins. */
export function abilityOf(user: User | undefined) {
  const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
  if (user) {
    // A condition narrows every list, select and link as well: can('manage', 'books', { user_id: user.id })
    can('manage', 'all')
    // Whoever may change an address may take over its account.
    cannot(['new', 'create', 'edit', 'update', 'destroy'], 'users')
    cannot('new', 'sessions')
    addPeopleRules({ can, cannot }, user)
  } else {
    can(['new', 'create'], 'sessions')
    can('manage', 'password_resets')
  }
  return caslAbility(build())
}
