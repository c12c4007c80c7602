import { readFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { type Node, type Program, parseSync } from 'oxc-parser'
import { withoutExtension } from '../../app/app-files.js'
import { type Bindings, patternsOf, withDeclarations, withParams } from './bindings.js'
import { type PatternSlot, slotsOfCall, slotsOfElement, slotsOfHooks, slotsOfMenu } from './pattern-slots.js'
import {
  type FoundPattern,
  kindTakenBy,
  type PatternUse,
  type ScopeChange,
  type Source,
} from './pattern-use.js'
import { childrenOf, descendantsOf, nameOf, propertiesOf, unwrap } from './syntax.js'

const moduleExtension = /\.[cm]?[jt]sx?$/

/** Reads a module, or a classic template. */
export function readSource(file: string): Source {
  const text = readFileSync(file, 'utf8')
  const lines = text.split('\n')
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length

  function useOf({ offset, ...found }: FoundPattern): PatternUse {
    const line = lineAt(offset)
    const isIgnored = [lines[line - 2], lines[line - 1]].some((each) =>
      each?.includes('magic-resource-ignore'),
    )
    return { ...found, file, line, code: lines[line - 1]?.trim() ?? '', isIgnored }
  }

  if (!moduleExtension.test(file)) {
    return {
      uses: findInTemplate(text).map(useOf),
      imports: [],
      keyLines: new Map(),
      syntaxErrors: [],
    }
  }
  const { program, module, errors } = parseSync(file, text, file.endsWith('.js') ? { lang: 'jsx' } : {})
  const role = basename(dirname(file)) === 'config' ? withoutExtension(basename(file)) : undefined
  const requests = [...module.staticImports, ...module.staticExports.flatMap(({ entries }) => entries)]
  return {
    uses: findInModule(program, role).map(useOf),
    imports: requests
      .flatMap(({ moduleRequest }) => (moduleRequest?.value.startsWith('.') ? moduleRequest.value : []))
      .map((specifier) => resolve(dirname(file), specifier.replace(moduleExtension, ''))),
    keyLines: new Map(exportedKeys(program).map(([key, offset]) => [key, lineAt(offset)])),
    syntaxErrors: errors.map(({ message, labels }) => ({
      file,
      line: lineAt(labels[0]?.start ?? 0),
      message,
    })),
  }
}

/** The keys of the object in `export default call(..., { ... })`. */
function exportedKeys({ body }: Program): [key: string, offset: number][] {
  const exported = body.find((statement) => statement.type === 'ExportDefaultDeclaration')
  const value = exported && unwrap(exported.declaration)
  const properties = propertiesOf(value?.type === 'CallExpression' ? value.arguments.at(-1) : value)
  return [...properties].map(([key = '', { start }]) => [key, start])
}

/** Each engine has a syntax of its own, so this finds only plain calls: `r.t('title')`, `r(user).render('users/card')`. */
function findInTemplate(text: string): FoundPattern[] {
  return [...text.matchAll(/\br(\([^()]*\))?\.(\w+)\(\s*(['"])(.*?)\3\s*([,)])/g)].flatMap(
    (match): FoundPattern[] => {
      const [, other, member, , pattern, next] = match
      const kind = kindTakenBy(member)
      const scopeChanges = other ? [{ to: 'other', name: undefined } as const] : []
      return kind
        ? [{ kind, pattern, scopeChanges, offset: match.index, isConditional: true, hasValues: next === ',' }]
        : []
    },
  )
}

interface WalkState {
  readonly bindings: Bindings
  /** The scope changes of the JSX elements around this node. */
  readonly scopeChanges: readonly ScopeChange[]
  readonly isConditional: boolean
}

/** The patterns in a module. `role` is the name of a file in config/, where a menu's patterns are plain strings. */
function findInModule(program: Program, role: string | undefined): FoundPattern[] {
  const found: FoundPattern[] = []

  function note(slots: readonly PatternSlot[], { bindings, isConditional }: WalkState): void {
    for (const { value, ...slot } of slots) {
      if (value === undefined) continue
      const patterns = patternsOf(value, bindings)
      for (const pattern of patterns) {
        found.push({
          ...slot,
          pattern,
          offset: value.start,
          isConditional: isConditional || patterns.length > 1,
        })
      }
    }
  }

  function visit(node: Node, parent: Node | undefined, outer: WalkState): void {
    let here = { ...outer, bindings: bindingsInside(node, parent, outer.bindings) }
    if (node.type === 'CallExpression') note(slotsOfCall(node, here.bindings), here)
    if (node.type === 'Property' && nameOf(node) === 'before') note(slotsOfHooks(node.value), here)
    if (isMenu(node, parent, role)) note(slotsOfMenu(node, here.bindings), here)
    const element =
      node.type === 'JSXElement' ? slotsOfElement(node, here.bindings, here.scopeChanges) : undefined
    if (element) note(element.slots, here)

    for (const child of childrenOf(node)) {
      const scopeChanges = (child.type !== 'JSXOpeningElement' && element?.inside) || here.scopeChanges
      visit(child, node, {
        ...here,
        scopeChanges,
        isConditional: here.isConditional || mayBeSkipped(child, node),
      })
      if (child.type === 'IfStatement' && mayLeave(child)) here = { ...here, isConditional: true }
    }
  }

  visit(program, undefined, { bindings: new Map(), scopeChanges: [], isConditional: false })
  return found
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
