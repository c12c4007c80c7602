import type { CallExpression, JSXElement, Node } from 'oxc-parser'
import { type Bindings, exportedName, literalOf, scopeChangesOf } from './bindings.js'
import { kindTakenBy, type ScopeChange, type UseKind } from './pattern-use.js'
import { descendantsOf, nameOf, propertiesOf, unwrap } from './syntax.js'

/** A position in the code that takes a pattern. */
export interface PatternSlot {
  readonly kind: UseKind
  /** Undefined where it is left empty. */
  readonly value: Node | undefined
  readonly scopeChanges: readonly ScopeChange[]
  readonly hasValues?: boolean
}

export function slotsOfCall(
  { callee, arguments: [value, second] }: CallExpression,
  bindings: Bindings,
): PatternSlot[] {
  const member = unwrap(callee)
  if (member.type !== 'MemberExpression') return []
  const kind = kindTakenBy(nameOf(member))
  const isPluginPath = kind === 'routeName' && nameOf(unwrap(member.object)) === 'magicResource'
  const scopeChanges = isPluginPath ? [] : scopeChangesOf(member.object, bindings)
  if (kind === undefined || scopeChanges === undefined) return []
  const layout = kind === 'page' ? propertiesOf(second).get('layout') : undefined
  return [
    { kind, value, scopeChanges, hasValues: second !== undefined },
    { kind: 'layout', value: layout, scopeChanges },
  ]
}

/** An element's slots, and the scope changes for its children. `outer` holds those around the element. */
export function slotsOfElement(
  element: JSXElement,
  bindings: Bindings,
  outer: readonly ScopeChange[],
): { slots: PatternSlot[]; inside?: readonly ScopeChange[] } {
  const { name, attributes } = element.openingElement
  const props = new Map(
    attributes.flatMap((each) =>
      each.type === 'JSXAttribute' ? [[nameOf(each.name), each.value ?? undefined]] : [],
    ),
  )
  const change = (to: ScopeChange['to'], prop: string): ScopeChange => ({
    to,
    name: literalOf(props.get(prop), bindings),
  })
  const scopeChanges = props.has('of') ? [...outer, change('other', 'of')] : outer
  const slot = (kind: UseKind, prop: string, way = scopeChanges): PatternSlot => ({
    kind,
    value: props.get(prop),
    scopeChanges: way,
  })

  switch (exportedName(name, bindings)) {
    case 'R.Render':
    case 'R.RenderCollection':
    case 'R.RenderCollectionBuild':
      return { slots: [slot('partial', 'view')] }
    case 'R.Slot':
      return { slots: [slot('slot', 'view')] }
    case 'R.FieldValue':
    case 'R.FieldLabel':
      // Views that serve any resource loop over names.
      return { slots: literalOf(props.get('name'), bindings) === undefined ? [] : [slot('field', 'name')] }
    case 'R.T':
      return { slots: [{ ...slot('text', 'k'), hasValues: props.has('values') }] }
    case 'R.Content':
    case 'R.ContentFor':
      return { slots: [slot('content', 'name')] }
    case 'R.FormFor':
      return { slots: [slot('form', 'to')], inside: [...scopeChanges, change('action', 'to')] }
    case 'R.LinkTo':
    case 'R.LinkToIf':
    case 'R.LinkToUnless': {
      const texts = ['labelKey', 'confirmKey'].map((prop) =>
        slot('text', prop, [...scopeChanges, change('action', 'to')]),
      )
      const isLabelled =
        ['children', 'label', 'labelKey'].some((prop) => props.has(prop)) ||
        attributes.some(({ type }) => type === 'JSXSpreadAttribute') ||
        element.children.some((child) => child.type !== 'JSXText' || child.value.trim() !== '')
      return { slots: [slot('action', 'to'), ...texts, ...(isLabelled ? [] : [slot('label', 'to')])] }
    }
    default:
      if (nameOf(name) === 'Submit' && name.type === 'JSXMemberExpression')
        return { slots: [slot('text', 'labelKey')] }
      return {
        slots: [],
        inside: nameOf(name) === 'FieldsFor' ? [...outer, change('rows', 'name')] : undefined,
      }
  }
}

/** The entries of the menu, in config/navigation.ts or under the option `navigation`. */
export function slotsOfMenu(menu: Node, bindings: Bindings): PatternSlot[] {
  const list = unwrap(menu)
  if (list.type !== 'ArrayExpression') return []
  return list.elements.flatMap((entry): PatternSlot[] => {
    if (entry === null) return []
    const props = propertiesOf(entry)
    const to = props.get('to') ?? entry
    const scopeChanges: ScopeChange[] = [{ to: 'other', name: undefined }]
    return [
      { kind: 'action', value: to, scopeChanges },
      {
        kind: 'menuLabel',
        value: props.has('label') || props.has('labelKey') ? undefined : to,
        scopeChanges,
      },
      {
        kind: 'text',
        value: props.get('labelKey'),
        scopeChanges: [...scopeChanges, { to: 'action', name: literalOf(to, bindings) }],
      },
    ]
  })
}

/** The actions that the hooks of a `before` name. */
export function slotsOfHooks(before: Node): PatternSlot[] {
  return descendantsOf(before)
    .flatMap((node) =>
      node.type === 'Property' && /^(?:only|except)$/.test(nameOf(node) ?? '') ? node.value : [],
    )
    .flatMap(descendantsOf)
    .filter(({ type }) => type === 'Literal')
    .map((value) => ({ kind: 'hook', value, scopeChanges: [] }))
}
