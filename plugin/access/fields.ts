import type { Site } from '../../views-runtime/core/site.js'
import { isChosen } from '../../views-runtime/records/model.js'
import {
  type FieldTest,
  isOpen,
  listKey,
  type OpenFields,
  spellingsOf,
} from '../../views-runtime/records/open-fields.js'
import type { Definition } from '../models/definition.js'
import { bareRecord, isStored } from '../models/records.js'
import type { Row } from '../stores/store.js'
import { type Access, readingActions } from './access.js'
import { askingAbout } from './allowed-rows.js'
import { innermostParent } from './parent-link.js'
import { anyHas, controlledModels, type Rules, rulesAt } from './rules.js'

// Which fields a user may see and write: by a controller's `fields` and `permit`, and by the ability's rules for fields.

/** Undefined where every field is open. */
export async function openFieldsOf(access: Access): Promise<OpenFields | undefined> {
  const { site, ability, scope } = access.visit
  if (!ability?.fieldTest && !anyHas(site, 'fields')) return undefined
  const open = new Map<string, FieldTest>()
  const listed = new Map<string, readonly string[] | undefined>()
  for (const definition of new Set([
    ...controlledModels(site),
    ...(site.models.values() as Iterable<Definition>),
  ])) {
    const rules = rulesAt(site, definition, scope.place) ?? access.rulesOf(definition)
    // A step of another resource may not be made for this user, such as a guest. Where it fails, nothing is shown.
    const names = await access.namesIn(rules?.fields).catch((): string[] => [])
    const place = access.readingQuestion(definition, rules)?.place
    const tests = readingActions.flatMap(
      (action) => (place && ability?.fieldTest?.(action, place.resource, place.context)) ?? [],
    )
    if (names) tests.push((spellings) => spellings.some((name) => names.includes(name)))
    if (tests.length > 0) open.set(definition.name, (spellings) => tests.every((test) => test(spellings)))
    listed.set(definition.name, names)
  }
  return open.size > 0 ? withRevealingListsClosed(open, listed, site) : undefined
}

/**
 * Where a ticket's assignee is hidden, a user's tickets would tell it. Such a list stays open only where the app shows
 * it on purpose: by naming it in `fields`, or by nesting its rows in the schema or in the routes.
 */
function withRevealingListsClosed(
  open: OpenFields,
  listed: ReadonlyMap<string, readonly string[] | undefined>,
  { models, routes }: Site,
): OpenFields {
  const closed = new Map(open)
  for (const owner of models.values()) {
    for (const association of owner.associations?.values() ?? []) {
      const { name, target, foreignKey } = association
      if (isChosen(association) || !target.schema.fields?.has(foreignKey) || isOpen(open, target, foreignKey))
        continue
      const isMeant =
        listed.get(owner.name)?.includes(name) ||
        owner.schema.fields?.has(name) ||
        routes.some(
          (route) => route.resource === target.name && innermostParent(route)?.resource === owner.name,
        )
      if (!isMeant) closed.set(listKey(owner, association), () => false)
    }
  }
  return closed
}

/**
 * The fields that input may write, or undefined for all. What cannot be seen is not written, unless `permit` lists it.
 * Without a saved `record`, the ability's rules count as far as they hold for every one.
 */
export async function writableFields(
  access: Access,
  rules: Rules,
  action: 'create' | 'update',
  record?: Row,
): Promise<readonly string[] | undefined> {
  const { definition, place } = rules
  const { openFields, ability } = access.visit
  const all = [...definition.fields.keys()]
  const visible = openFields?.has(definition.name)
    ? all.filter((name) => isOpen(openFields, definition, name))
    : undefined
  const permitted = (await access.namesIn(rules.permit)) ?? visible
  if (!ability?.fieldTest) return permitted
  const saved = record && isStored(record) ? [bareRecord(definition, record)] : []
  return askingAbout(saved, () => {
    const test = ability.fieldTest?.(action, place.resource, place.context, saved[0])
    return test ? (permitted ?? all).filter((name) => test(spellingsOf(definition, name))) : permitted
  })
}
