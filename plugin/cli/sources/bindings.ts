import type { Node } from 'oxc-parser'
import { escapeRegExp } from '../../routing/patterns/param-constraint.js'
import type { PatternUse, ScopeChange } from './pattern-use.js'
import { childrenOf, nameOf, unwrap } from './syntax.js'

/** What is known of a variable. */
interface Binding {
  /** The strings that a constant may hold. */
  readonly patterns?: readonly PatternUse['pattern'][]
  /** For a variable that holds `r` or `r(other)`: the changes from the file's scope to the variable's. */
  readonly scopeChanges?: readonly ScopeChange[]
  /** Its name among the package's exports. */
  readonly exported?: string
}

export type Bindings = ReadonlyMap<string, Binding>

/** The strings that an expression may give. */
export function patternsOf(expression: Node, bindings: Bindings): readonly PatternUse['pattern'][] {
  const node = unwrap(expression)
  switch (node.type) {
    case 'Literal':
      return typeof node.value === 'string' ? [node.value] : []
    case 'TemplateLiteral': {
      const parts = node.quasis.map(({ value }) => value.cooked ?? value.raw)
      if (parts.length === 1) return parts
      const escaped = parts.map(escapeRegExp)
      return [parts.join('') === '' ? undefined : new RegExp(`^${escaped.join('.+')}$`)]
    }
    case 'ConditionalExpression':
      return [node.consequent, node.alternate].flatMap((each) => patternsOf(each, bindings))
    case 'LogicalExpression': {
      const sides = node.operator === '&&' ? [node.right] : [node.left, node.right]
      return sides.flatMap((each) => patternsOf(each, bindings))
    }
    case 'Identifier':
      return node.name === 'undefined' ? [] : (bindings.get(node.name)?.patterns ?? [undefined])
    default:
      return [undefined]
  }
}

/** The one string that an expression gives, where the sources tell it. */
export function literalOf(expression: Node | undefined, bindings: Bindings): string | undefined {
  const [first, ...more] = expression ? patternsOf(expression, bindings) : []
  return typeof first === 'string' && more.length === 0 ? first : undefined
}

/** For an expression that is a handle (`r`, `request.r`, `useR()`, `r(other)`), the scope changes that lead to it. */
export function scopeChangesOf(expression: Node, bindings: Bindings): readonly ScopeChange[] | undefined {
  const node = unwrap(expression)
  if (node.type === 'Identifier') return bindings.get(node.name)?.scopeChanges
  if (node.type === 'MemberExpression') return nameOf(node) === 'r' ? [] : undefined
  if (node.type !== 'CallExpression') return undefined
  if (exportedName(node.callee, bindings) === 'useR') return []
  const outer = scopeChangesOf(node.callee, bindings)
  return outer && [...outer, { to: 'other', name: literalOf(node.arguments[0], bindings) }]
}

/** `R.LinkTo` for that expression, however the file has imported or renamed it. */
export function exportedName(node: Node, bindings: Bindings): string | undefined {
  if (node.type === 'Identifier' || node.type === 'JSXIdentifier') return bindings.get(node.name)?.exported
  if (node.type !== 'MemberExpression' && node.type !== 'JSXMemberExpression') return undefined
  const owner = exportedName(node.object, bindings)
  return owner === '*' ? nameOf(node) : owner && `${owner}.${nameOf(node)}`
}

/** The bindings inside a block, whose statements may declare some. */
export function withDeclarations(outer: Bindings, statements: readonly Node[]): Bindings {
  const bindings = new Map(outer)
  for (const statement of statements) {
    const node = (statement.type === 'ExportNamedDeclaration' && statement.declaration) || statement
    if (node.type === 'ImportDeclaration') {
      for (const specifier of node.specifiers) {
        const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : '*'
        // An app may pass these two on through a module of its own.
        const isOurs = node.source.value === 'magic-resource' || name === 'R' || name === 'useR'
        bindings.set(specifier.local.name, isOurs ? { exported: name } : {})
      }
    } else if (node.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations) {
        const value = init && {
          patterns: node.kind === 'const' ? patternsOf(init, bindings) : undefined,
          scopeChanges: scopeChangesOf(init, bindings),
          exported: exportedName(init, bindings),
        }
        bind(bindings, id, value ?? {})
      }
    }
  }
  return bindings
}

/** The bindings inside a function. `r` is taken for a handle, but not in a callback such as `rows.map((r) => ...)`. */
export function withParams(outer: Bindings, params: readonly Node[], isCallback: boolean): Bindings {
  const bindings = new Map(outer)
  for (const param of params) {
    const isHandle = !isCallback && nameOf(param) === 'r'
    bind(bindings, param, isHandle ? { scopeChanges: [] } : {})
  }
  return bindings
}

function bind(bindings: Map<string, Binding>, target: Node, value: Binding): void {
  if (target.type === 'Identifier') {
    bindings.set(target.name, value)
  } else if (target.type === 'AssignmentPattern') {
    bind(bindings, target.left, value)
  } else if (target.type === 'Property') {
    const name = nameOf(target)
    const member = {
      scopeChanges: name === 'r' ? [] : undefined,
      exported: value.exported && `${value.exported}.${name}`,
    }
    bind(bindings, target.value, member)
  } else if (['ObjectPattern', 'ArrayPattern', 'RestElement'].includes(target.type)) {
    for (const child of childrenOf(target))
      bind(bindings, child, target.type === 'ObjectPattern' ? value : {})
  }
}
