import type { AbilityBuilder, MongoAbility } from '@casl/ability'
import { refuse, type WriteEvent } from 'magic-resource'
import { User } from '../models/user.js'
import { revokeAllTokens } from './tokens.js'

/** A user as hooks get one, without associations. */
type Person = Partial<User> & { id: number }

/** What makes a user an administrator. */
export const administrator = { role: 'admin' } as const

/** The fields that give rights. Nobody changes their own. */
const roleFields = ['role'] as const

export function isAdministrator(user: Person | undefined) {
  return user?.role === administrator.role && !user.disabled_at
}

/** The users who share their administrators with this one, as a condition. */
export function colleaguesOf(user: Partial<User> | undefined) {
  return { tenant_id: user?.tenant_id ?? null }
}

/** The ability's rules for the page of API tokens, and for the administrators' page of people. */
export function addPeopleRules(
  { can, cannot }: Pick<AbilityBuilder<MongoAbility>, 'can' | 'cannot'>,
  user: User,
) {
  can('manage', 'personal_tokens')
  cannot('manage', 'users::people')
  if (!isAdministrator(user)) return
  can('manage', 'users::people', colleaguesOf(user))
  // Whoever may change an address may take over its account. Disabling has its own button.
  cannot('update', 'users::people', ['email', 'disabled_at'])
  cannot('update', 'users::people', [...roleFields], { id: user.id })
  cannot('disable', 'users::people', { id: user.id })
  cannot(['disable', 'invite'], 'users::people', { disabled_at: { $ne: null } })
  cannot('enable', 'users::people', { disabled_at: null })
  cannot('invite', 'users::people', { password_hash: { $ne: null } })
}

async function requireAnAdministrator(colleagues: ReturnType<typeof colleaguesOf>) {
  // Two administrators may demote each other at once. All wait for the same row, so the second counts after the first.
  await User.findBy(colleagues, { order: 'id', lock: true })
  if ((await User.count({ ...colleagues, ...administrator, disabled_at: null })) === 0)
    throw refuse('The last administrator must stay one. Appoint another first.')
}

/** The model's afterWrite, so that this holds for every page and script. */
export async function guardPeople({ before, after, changes, actor }: WriteEvent<Person>) {
  if (!before) return
  if (actor?.id === before.id && after && roleFields.some((field) => changes[field]))
    throw refuse('Only another administrator can change your role.')
  if (isAdministrator(before) && (!isAdministrator(after) || changes.tenant_id))
    await requireAnAdministrator(colleaguesOf(before))
  // Enabling does so too, because a sign-in that was under way may have left a session.
  if (changes.disabled_at) await revokeAllTokens(before)
}
