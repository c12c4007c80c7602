import type { Node, Program } from 'oxc-parser'
import { type Bindings, patternsOf, withDeclarations, withParams } from './bindings.js'
import type { Sighting, Turn } from './mention.js'
import { type PatternSlot, slotsOfCall, slotsOfElement, slotsOfHooks, slotsOfMenu } from './pattern-slots.js'
import { childrenOf, descendantsOf, nameOf } from './syntax.js'

interface Surroundings {
  readonly bindings: Bindings
  /** To the subject that a component would have here. */
  readonly turns: readonly Turn[]
  readonly isConditional: boolean
}

/** The patterns in a module. `role` is the name of a file in config/, where some stand bare. */
export function sightPatterns(program: Program, role: string | undefined): Sighting[] {
  const sightings: Sighting[] = []

  function note(slots: readonly PatternSlot[], { bindings, isConditional }: Surroundings): void {
    for (const { value, ...slot } of slots) {
      if (value === undefined) continue
      const patterns = patternsOf(value, bindings)
      for (const pattern of patterns) {
        sightings.push({
          ...slot,
          pattern,
          offset: value.start,
          isConditional: isConditional || patterns.length > 1,
        })
      }
    }
  }

  function visit(node: Node, parent: Node | undefined, outer: Surroundings): void {
    let here = { ...outer, bindings: bindingsInside(node, parent, outer.bindings) }
    if (node.type === 'CallExpression') note(slotsOfCall(node, here.bindings), here)
    if (node.type === 'Property' && nameOf(node) === 'before') note(slotsOfHooks(node.value), here)
    if (isMenu(node, parent, role)) note(slotsOfMenu(node, here.bindings), here)
    const element = node.type === 'JSXElement' ? slotsOfElement(node, here.bindings, here.turns) : undefined
    if (element) note(element.slots, here)

    for (const child of childrenOf(node)) {
      const turns = (child.type !== 'JSXOpeningElement' && element?.inside) || here.turns
      visit(child, node, { ...here, turns, isConditional: here.isConditional || mayBeSkipped(child, node) })
      if (child.type === 'IfStatement' && mayLeave(child)) here = { ...here, isConditional: true }
    }
  }

  visit(program, undefined, { bindings: new Map(), turns: [], isConditional: false })
  return sightings
}

function bindingsInside(node: Node, parent: Node | undefined, outer: Bindings): Bindings {
  switch (node.type) {
    case 'Program':
    case 'BlockStatement':
      return withDeclarations(outer, node.body)
    case 'ForOfStatement':
    case 'ForInStatement':
      return withDeclarations(outer, [node.left])
    case 'ArrowFunctionExpression':
    case 'FunctionDeclaration':
    case 'FunctionExpression':
      return withParams(outer, node.params, parent?.type === 'CallExpression')
    default:
      return outer
  }
}

function isMenu(node: Node, parent: Node | undefined, role: string | undefined): boolean {
  if (node.type !== 'ArrayExpression') return false
  if (parent?.type === 'Property') return role === 'magic-resource' && nameOf(parent) === 'navigation'
  return role === 'navigation'
}

function mayBeSkipped(child: Node, parent: Node): boolean {
  switch (parent.type) {
    case 'Program':
      return child.type !== 'ExportDefaultDeclaration'
    case 'IfStatement':
    case 'ConditionalExpression':
      return child !== parent.test
    case 'LogicalExpression':
      return child === parent.right
    case 'SwitchCase':
    case 'TryStatement':
      return true
    default:
      return false
  }
}

function mayLeave(statement: Node): boolean {
  return descendantsOf(statement).some(({ type }) => type === 'ReturnStatement' || type === 'ThrowStatement')
}
