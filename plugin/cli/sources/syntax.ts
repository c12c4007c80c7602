import { type CallExpression, type Node, visitorKeys } from 'oxc-parser'

export function childrenOf(node: Node): Node[] {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>
  return (visitorKeys[node.type] ?? []).flatMap((key) => fields[key] ?? []).filter((child) => child !== null)
}

/** An expression without the brackets, casts and assertions around it. */
export function unwrap(node: Node): Node {
  switch (node.type) {
    case 'ChainExpression':
    case 'JSXExpressionContainer':
    case 'ParenthesizedExpression':
    case 'TSAsExpression':
    case 'TSNonNullExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
      return unwrap(node.expression)
    default:
      return node
  }
}

/** The name of a variable, of an object's key, or of the member that is read. */
export function nameOf(node: Node): string | undefined {
  switch (node.type) {
    case 'Identifier':
    case 'JSXIdentifier':
      return node.name
    case 'Literal':
      return String(node.value)
    case 'JSXMemberExpression':
      return node.property.name
    case 'MemberExpression':
      return node.computed ? undefined : nameOf(node.property)
    case 'Property':
      return node.computed ? undefined : nameOf(node.key)
    default:
      return undefined
  }
}

/** The values of an object literal, by key. Empty for any other expression. */
export function propertiesOf(node: Node | undefined): Map<string | undefined, Node> {
  const object = node && unwrap(node)
  if (object?.type !== 'ObjectExpression') return new Map()
  return new Map(
    object.properties.flatMap((each) => (each.type === 'Property' ? [[nameOf(each), each.value]] : [])),
  )
}

/** The calls of a function or a method of that name, anywhere below a node. */
export function callsOf(node: Node, name: string): CallExpression[] {
  return descendantsOf(node).flatMap((each) =>
    each.type === 'CallExpression' && nameOf(each.callee) === name ? each : [],
  )
}

/** Every node below one, and itself. */
export function descendantsOf(node: Node): Node[] {
  return [node, ...childrenOf(node).flatMap(descendantsOf)]
}
