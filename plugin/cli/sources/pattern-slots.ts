import type { CallExpression, JSXElement, Node } from 'oxc-parser'
import { type Bindings, exportedName, literalOf, turnsOf } from './bindings.js'
import { kindTakenBy, type MentionKind, type Turn } from './mention.js'
import { bare, descendantsOf, nameOf, propertiesOf } from './syntax.js'

/** A position in the code that takes a pattern. */
export interface PatternSlot {
  readonly kind: MentionKind
  /** Undefined where it is left empty. */
  readonly value: Node | undefined
  readonly turns: readonly Turn[]
  readonly hasValues?: boolean
}

export function slotsOfCall(
  { callee, arguments: [value, second] }: CallExpression,
  bindings: Bindings,
): PatternSlot[] {
  const member = bare(callee)
  if (member.type !== 'MemberExpression') return []
  const kind = kindTakenBy(nameOf(member))
  const isPluginPath = kind === 'routeName' && nameOf(bare(member.object)) === 'magicResource'
  const turns = isPluginPath ? [] : turnsOf(member.object, bindings)
  if (kind === undefined || turns === undefined) return []
  const layout = kind === 'page' ? propertiesOf(second).get('layout') : undefined
  return [
    { kind, value, turns, hasValues: second !== undefined },
    { kind: 'layout', value: layout, turns },
  ]
}

/** An element's slots, and the way to the subject of its children. `outer` leads to the subject around it. */
export function slotsOfElement(
  element: JSXElement,
  bindings: Bindings,
  outer: readonly Turn[],
): { slots: PatternSlot[]; inside?: readonly Turn[] } {
  const { name, attributes } = element.openingElement
  const props = new Map(
    attributes.flatMap((each) =>
      each.type === 'JSXAttribute' ? [[nameOf(each.name), each.value ?? undefined]] : [],
    ),
  )
  const turn = (to: Turn['to'], prop: string): Turn => ({ to, name: literalOf(props.get(prop), bindings) })
  const turns = props.has('of') ? [...outer, turn('other', 'of')] : outer
  const slot = (kind: MentionKind, prop: string, way = turns): PatternSlot => ({
    kind,
    value: props.get(prop),
    turns: way,
  })

  switch (exportedName(name, bindings)) {
    case 'R.Render':
    case 'R.RenderCollection':
    case 'R.RenderCollectionBuild':
      return { slots: [slot('partial', 'view')] }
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
      return { slots: [slot('form', 'to')], inside: [...turns, turn('action', 'to')] }
    case 'R.LinkTo':
    case 'R.LinkToIf':
    case 'R.LinkToUnless': {
      const texts = ['labelKey', 'confirmKey'].map((prop) =>
        slot('text', prop, [...turns, turn('action', 'to')]),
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
        inside: nameOf(name) === 'FieldsFor' ? [...outer, turn('rows', 'name')] : undefined,
      }
  }
}

/** The entries of the menu, in config/navigation.ts or under the option `navigation`. */
export function slotsOfMenu(menu: Node, bindings: Bindings): PatternSlot[] {
  const list = bare(menu)
  if (list.type !== 'ArrayExpression') return []
  return list.elements.flatMap((entry): PatternSlot[] => {
    if (entry === null) return []
    const props = propertiesOf(entry)
    const to = props.get('to') ?? entry
    const turns: Turn[] = [{ to: 'other', name: undefined }]
    return [
      { kind: 'action', value: to, turns },
      { kind: 'menuLabel', value: props.has('label') || props.has('labelKey') ? undefined : to, turns },
      {
        kind: 'text',
        value: props.get('labelKey'),
        turns: [...turns, { to: 'action', name: literalOf(to, bindings) }],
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
    .map((value) => ({ kind: 'hook', value, turns: [] }))
}
