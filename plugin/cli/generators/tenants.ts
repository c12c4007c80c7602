import { type Node, parseSync } from 'oxc-parser'
import type { Site } from '../../../views-runtime/core/site.js'
import { indentAt, lineEndOf } from '../code/edit-source.js'
import { indented, property, quote } from '../code/expressions.js'
import { resourceNames } from '../code/names.js'
import { type Changes, readIfExists } from '../code/write-files.js'
import { callsOf, descendantsOf, nameOf, propertiesOf } from '../sources/syntax.js'
import { UsageError } from '../terminal/errors.js'
import type { FieldArgument } from './resource/fields.js'

// Tenants are kept apart by one rule for each resource in the app's own ability, which the generators add to.

export const abilityPath = 'app/auth/ability.ts'

/** A `belongsTo`. */
interface Reference {
  readonly name: string
  readonly foreignKey: string
  /** The resource that it leads to, and the column there whose value it holds. */
  readonly target: string
  readonly references: string
  readonly isOptional: boolean
}

/** The references of each model, by its resource. */
export type ReferenceGraph = ReadonlyMap<string, readonly Reference[]>

/** How an app's users belong to their tenant. */
export interface Tenancy extends Reference {
  /** The resource of those who sign in. */
  readonly users: string
}

/** The usual names for a tenant, the most telling first. */
const tenantNames = ['tenant', 'organization', 'organisation', 'org', 'account', 'company', 'workspace']

export function referencesIn(fields: readonly FieldArgument[]): Reference[] {
  return fields.flatMap(({ name: foreignKey, association, isOptional }) => {
    if (!association) return []
    const { name, parent } = association
    return { name, foreignKey, target: parent.resource, references: parent.key, isOptional }
  })
}

export function referenceGraph({ models }: Site): Map<string, Reference[]> {
  return new Map(
    [...models].map(([resource, { associations, schema }]) => [
      resource,
      [...(associations?.values() ?? [])]
        .filter(({ kind }) => kind === 'belongsTo')
        .map(({ name, foreignKey, target, references }) => {
          const isOptional = schema.fields?.get(foreignKey)?.optional ?? false
          return { name, foreignKey, target: target.name, references, isOptional }
        }),
    ]),
  )
}

/** Which of a new user's references is the tenant. `asked` is the value of `--tenant`. */
export function chooseTenancy(
  users: string,
  references: readonly Reference[],
  asked: string | undefined,
): Tenancy | undefined {
  const candidates = references.filter(({ target }) => target !== users)
  if (asked === 'none' || (asked === undefined && candidates.length === 0)) return undefined
  const [named] = (asked ? [asked] : tenantNames).flatMap((name) =>
    candidates.filter((each) => each.name === name),
  )
  const chosen = named ?? (asked === undefined && candidates.length === 1 ? candidates[0] : undefined)
  if (chosen) return { ...chosen, users }
  const choices = [...candidates.map(({ name }) => name), 'none'].map((name) => `--tenant ${name}`)
  throw new UsageError(`Say which reference is a user's tenant: ${choices.join(', or ')}.`)
}

/** The test of the `if` that holds the rules for a tenant's rows. */
function tenantTest({ foreignKey }: Reference): string {
  return `user?.${foreignKey} != null`
}

/** The tenancy of an app with sign-in: the reference of its users whose column the ability has a condition on. */
export function findTenancy(site: Site): Tenancy | undefined {
  const model = /\/models\/(?!personal_\w*token\w*\.)(\w+)\.js/.exec(readIfExists('app/auth/tokens.ts'))?.[1]
  if (model === undefined) return undefined
  const users = resourceNames(model, site.inflector).resource
  const source = readIfExists(abilityPath)
  const columns = rulesIn(source).flatMap(({ columns }) => columns)
  const candidates =
    referenceGraph(site)
      .get(users)
      ?.filter(({ target }) => target !== users) ?? []
  const found =
    candidates.find((each) => source.includes(tenantTest(each))) ??
    candidates.find(({ foreignKey }) => columns.includes(foreignKey))
  return found && { ...found, users }
}

/**
 * The references that lead from a resource to its tenant. Its own reference wins. After that come required
 * references, and among those the ones that avoid users, whose rows would follow them to another tenant.
 */
export function pathToTenant(
  tenancy: Tenancy,
  graph: ReferenceGraph,
  resource: string,
): Reference[] | undefined {
  function ownReference(owner: string): Reference | undefined {
    const own = graph.get(owner)?.filter(({ target }) => target === tenancy.target) ?? []
    return own.find(({ foreignKey }) => foreignKey === tenancy.foreignKey) ?? own[0]
  }

  function shortestPath(mayFollow: (reference: Reference) => boolean): Reference[] | undefined {
    const paths = new Map<string, Reference[]>([[resource, []]])
    for (const [owner, path] of paths) {
      const own = ownReference(owner)
      if (own) return [...path, own]
      for (const next of graph.get(owner)?.filter(mayFollow) ?? [])
        if (!paths.has(next.target)) paths.set(next.target, [...path, next])
    }
    return undefined
  }

  if (resource === tenancy.target) return undefined
  return (
    shortestPath(({ isOptional, target }) => !isOptional && target !== tenancy.users) ??
    shortestPath(({ isOptional }) => !isOptional) ??
    shortestPath(() => true)
  )
}

function tenantRule(tenancy: Tenancy, resource: string, path: readonly Reference[]): string {
  const last = path.at(-1) as Reference
  const column = last.references === tenancy.references ? [last.foreignKey] : [last.name, tenancy.references]
  const key = [...path.slice(0, -1).map(({ name }) => name), ...column].join('.')
  return `can('manage', ${quote(resource)}, { ${property(key)}: user.${tenancy.foreignKey} })`
}

function sharedRule(resource: string): string {
  return `can(['index', 'show'], ${quote(resource)})`
}

/** The `can(...)` calls in the source of an ability. */
function rulesIn(source: string): { actions: string[]; subjects: string[]; columns: unknown[] }[] {
  const strings = (node: Node | undefined): string[] =>
    (node ? descendantsOf(node) : []).flatMap((each) => (each.type === 'Literal' ? String(each.value) : []))
  return callsOf(parseSync(abilityPath, source).program, 'can').map(
    ({ arguments: [actions, subjects, conditions] }) => ({
      actions: strings(actions),
      subjects: strings(subjects),
      columns: [...propertiesOf(conditions).keys()],
    }),
  )
}

/** Whether an ability lets a user write a resource's rows and choose their parents, as its generated test does. */
export function allowsTest(source: string, resource: string, references: readonly Reference[]): boolean {
  const rules = rulesIn(source)
  return (
    rules.some(({ actions, subjects }) => subjects.includes(resource) && actions.includes('manage')) &&
    references.every(({ target }) => rules.some(({ subjects }) => subjects.includes(target)))
  )
}

/**
 * Adds rules after the plain `can` calls that the tenant's block begins with, so that the app's own exceptions
 * further down still win. Undefined where the app has rewritten that block.
 */
function withRules(source: string, tenancy: Tenancy, rules: readonly string[]): string | undefined {
  const block = descendantsOf(parseSync(abilityPath, source).program).find(
    (node) =>
      node.type === 'IfStatement' && source.slice(node.test.start, node.test.end) === tenantTest(tenancy),
  )
  if (block?.type !== 'IfStatement' || block.consequent.type !== 'BlockStatement') return undefined
  const { body } = block.consequent
  const firstOther = body.findIndex(
    (node) =>
      node.type !== 'ExpressionStatement' ||
      node.expression.type !== 'CallExpression' ||
      nameOf(node.expression.callee) !== 'can',
  )
  const last = (firstOther < 0 ? body : body.slice(0, firstOther)).at(-1)
  if (!last) return undefined
  // A comment at the end of that line stays there.
  const end = last.end + (/^[ \t]*\/\/[^\r\n]*/.exec(source.slice(last.end))?.[0].length ?? 0)
  const lines = rules.map((rule) => lineEndOf(source) + indentAt(source, last.start) + rule)
  return source.slice(0, end) + lines.join('') + source.slice(end)
}

/**
 * Gives each of some resources that the ability does not name yet its rule. One that belongs to no tenant gets none,
 * and so is closed, unless `isShared` lets every tenant read it.
 */
export function addTenantRules(
  source: string,
  tenancy: Tenancy,
  graph: ReferenceGraph,
  resources: readonly string[],
  isShared = false,
): Changes {
  const named = new Set(rulesIn(source).flatMap(({ subjects }) => subjects))
  const rules: string[] = []
  const closed: string[] = []
  for (const resource of resources.filter((each) => !named.has(each))) {
    const path = pathToTenant(tenancy, graph, resource)
    if (path) rules.push(tenantRule(tenancy, resource, path))
    else if (isShared) rules.push(sharedRule(resource))
    else closed.push(resource)
  }
  const changed = rules.length > 0 ? withRules(source, tenancy, rules) : source
  const notes: string[] = []
  if (changed === undefined)
    notes.push(
      `Add this to ${abilityPath}, for users who have a ${tenancy.foreignKey}. Until then these rows are closed:\n${indented(rules)}`,
    )
  else if (rules.length > 0) notes.push(`Added to ${abilityPath}:\n${indented(rules)}`)
  if (closed.length > 0)
    notes.push(
      `These belong to no ${tenancy.name}, so they are closed: ${closed.join(', ')}. To let every ${tenancy.name} read and choose them, add to ${abilityPath}:\n${indented(closed.map(sharedRule))}`,
    )
  return { files: changed && changed !== source ? { [abilityPath]: changed } : {}, notes }
}

/** Whether a unique value of that column would tell one tenant of another's rows. */
export function isUniqueAcrossTenants(
  tenancy: Tenancy,
  graph: ReferenceGraph,
  resource: string,
  column: string,
): boolean {
  // A row that belongs to a tenant can be referred to only by that tenant.
  const target = graph.get(resource)?.find(({ foreignKey }) => foreignKey === column)?.target
  return target === undefined || (target !== tenancy.target && !pathToTenant(tenancy, graph, target))
}

/** Makes the unique fields of a resource that has a tenant's column unique for each tenant. */
export function uniquePerTenant(
  tenancy: Tenancy,
  graph: ReferenceGraph,
  resource: string,
  fields: readonly FieldArgument[],
): FieldArgument[] {
  const [own] = pathToTenant(tenancy, graph, resource) ?? []
  return fields.map((field) =>
    field.isUnique && isUniqueAcrossTenants(tenancy, graph, resource, field.name)
      ? { ...field, uniqueWithin: own?.foreignKey }
      : field,
  )
}
