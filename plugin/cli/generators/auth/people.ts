import { list, quote } from '../../code/expressions.js'
import type { Replacements } from '../../project/package-files.js'
import { UsageError } from '../../terminal/errors.js'
import { type FieldArgument, isSearchable, readFields } from '../resource/fields.js'
import type { Tenancy } from '../tenants.js'

// How the page of people, and the rules about administrators, are fitted to a user's fields.

interface Roles {
  /** The field that tells administrators from others, and the source of its value for each. */
  readonly field: 'role' | 'admin'
  readonly administrator: string
  readonly member: string
  /** That field, where the command line has not named it. */
  readonly added: readonly FieldArgument[]
}

/** An administrator has the role `admin`. Where the app's own roles lack it, they keep their meaning, and a flag is added. */
export function rolesFor(fields: readonly FieldArgument[]): Roles {
  const role = fields.find(({ name, association }) => (association?.name ?? name) === 'role')
  const flag = fields.find(({ name, association }) => (association?.name ?? name) === 'admin')
  if (!role && flag?.type !== 'boolean') {
    const [added] = readFields(['role:enum:member,admin']) as [FieldArgument]
    const filled = ".default('member')"
    return { field: 'role', administrator: "'admin'", member: "'member'", added: [{ ...added, filled }] }
  }
  const administrator = role?.choices?.find((each) => /^admin(?:istrator)?$/i.test(each))
  const member = role?.choices?.find((each) => each !== administrator)
  if (administrator && member)
    return { field: 'role', administrator: quote(administrator), member: quote(member), added: [] }
  if (flag && flag.type !== 'boolean')
    throw new UsageError('The field admin marks administrators. Write admin:boolean, or choose another name.')
  const added = flag ? [] : (readFields(['admin:boolean']) as FieldArgument[])
  return { field: 'admin', administrator: 'true', member: 'false', added }
}

/** `own` are the fields that the command line has named. */
export function peopleReplacements(
  { field, administrator, member, added }: Roles,
  own: readonly FieldArgument[],
  tenancy: Tenancy | undefined,
): Replacements {
  const fields = [...own, ...added].filter(({ name }) => name !== tenancy?.foreignKey)
  const rights = fields.flatMap(({ name }) => (['role', 'role_id', 'admin'].includes(name) ? name : []))
  const others = fields.filter((each) => isSearchable(each) && !rights.includes(each.name)).slice(0, 2)
  const columns = ['email', ...others.map(({ name }) => name), ...rights, 'disabled_at']
  return {
    "{ role: 'admin' }": `{ ${field}: ${administrator} }`,
    "{ role: 'member' }": `{ ${field}: ${member} }`,
    '?.role === administrator.role': `?.${field} === administrator.${field}`,
    "['role']": list('[', rights.map(quote), ']'),
    "['email', 'role', 'disabled_at']": list('[', columns.map(quote), ']'),
    ...(tenancy
      ? { tenant_id: tenancy.foreignKey }
      : {
          'colleaguesOf(user: ': 'colleaguesOf(_user: ',
          '{ tenant_id: user?.tenant_id ?? null }': '{}',
          '(!isAdministrator(after) || changes.tenant_id)': '!isAdministrator(after)',
        }),
  }
}

/** What the users' model needs for those rules. */
export const guardOptions = {
  options: [
    "readOnly: ['disabled_at']",
    "// The return type keeps the model's type from depending on itself.\nafterWrite: (event): Promise<void> => guardPeople(event)",
  ],
  imports: ["import { guardPeople } from '../auth/people.js'"],
}
