import {
  type ArrayExpression,
  type ArrowFunctionExpression,
  type Function as FunctionNode,
  type ObjectExpression,
  parseSync,
} from 'oxc-parser'
import { callsOf, nameOf } from '../sources/syntax.js'

/** The source with one more import, after the others. */
export function addImport(source: string, line: string): string {
  const last = [...source.matchAll(/^(?:import .*|\} )from ['"][^\r\n]*/gm)].at(-1)
  const lineEnd = lineEndOf(source)
  if (!last) return line + lineEnd + source
  const end = last.index + last[0].length
  return source.slice(0, end) + lineEnd + line + source.slice(end)
}

export function lineEndOf(source: string): string {
  return source.includes('\r\n') ? '\r\n' : '\n'
}

/** The spaces or tabs that the line at an offset begins with. */
export function indentAt(source: string, offset: number): string {
  return /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', offset) + 1))?.[0] ?? ''
}

/** The source with one more item in an array or object literal, on a line of its own where the others have one. */
export function appendItem(
  source: string,
  literal: ArrayExpression | ObjectExpression,
  item: string,
): string {
  const last = (literal.type === 'ArrayExpression' ? literal.elements : literal.properties).at(-1)
  const close = literal.end - 1
  const lineEnd = lineEndOf(source)
  if (last && !source.slice(last.end, close).includes('\n')) {
    return `${source.slice(0, last.end)}, ${item}${source.slice(last.end)}`
  }

  const end = last?.end ?? literal.start + 1
  // What follows the last item is a comma, comments, both or neither.
  const rest = source.slice(end, close).trimEnd()
  const comma = last && !rest.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, '').includes(',') ? ',' : ''
  const indent = last ? indentAt(source, last.start) : `${indentAt(source, close)}  `
  const lines = [`${comma}${rest}`, `${indent}${item},`, indentAt(source, close)]
  return source.slice(0, end) + lines.join(lineEnd) + source.slice(close)
}

type BlockNode = ArrowFunctionExpression | FunctionNode

interface Insertion {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** What follows the other arguments of `resources`, for bulk actions. */
export const bulkBlock = ", () => post('bulk', { on: 'collection' })"

/** A routes file with `resources(<args>)` as its last call. Undefined where its shape is not a usual one. */
export function addRoute(
  file: string,
  source: string,
  args: string,
  call: 'resources' | 'resource' = 'resources',
): string | undefined {
  let [text, reached] = [source, args]
  // The routing functions that a block among the arguments calls.
  for (const inner of ['post', 'action'].filter((name) => args.includes(` ${name}(`))) {
    const block = routesBlock(file, text)
    const reach = block && reachCall(block, text, inner)
    if (!reach) return undefined
    text = edited(text, reach.edits)
    reached = reached.replaceAll(` ${inner}(`, ` ${reach.callee}(`)
  }
  return withCall(file, text, reached, call)
}

/** The edits must be ordered from the end of the source to its start, so that their offsets stay valid. */
function edited(source: string, edits: readonly Insertion[]): string {
  return edits.reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source)
}

function withCall(file: string, source: string, args: string, call: string): string | undefined {
  const block = routesBlock(file, source)
  const mapper = block && reachCall(block, source, call)
  if (!block?.body || !mapper) return undefined

  const lineEnd = lineEndOf(source)
  const { start, end, type } = block.body
  const inner = type === 'BlockStatement' ? source.slice(start + 1, end - 1) : ` ${source.slice(start, end)}`
  const indent = /^([ \t]+)\S/m.exec(inner.slice(inner.indexOf('\n') + 1))?.[1]?.replace(/^ $/, '  ') ?? '  '
  const earlier = inner.trimEnd().replace(/^ +(?=\S)/, lineEnd + indent)
  const statement = `${mapper.callee}(${args})${earlier.endsWith(';') ? ';' : ''}`
  const body: Insertion = { start, end, text: `{${earlier}${lineEnd}${indent}${statement}${lineEnd}}` }
  return edited(source, [body, ...mapper.edits])
}

function routesBlock(file: string, source: string): BlockNode | undefined {
  const { program } = parseSync(file, source)
  const exported = program.body.find(({ type }) => type === 'ExportDefaultDeclaration')
  const block = exported && callsOf(exported, 'defineRoutes')[0]?.arguments[0]
  return block?.type === 'ArrowFunctionExpression' || block?.type === 'FunctionExpression' ? block : undefined
}

/** How the block can call a routing function, and the edit of its parameter that this takes. */
function reachCall(
  { params: [param], start }: BlockNode,
  source: string,
  call: string,
): { callee: string; edits: Insertion[] } | undefined {
  const insert = (at: number, text: string) => ({
    callee: call,
    edits: [{ start: at, end: at, text }],
  })
  if (param === undefined) return insert(source.indexOf('(', start) + 1, `{ ${call} }`)
  if (param.type === 'Identifier') return { callee: `${param.name}.${call}`, edits: [] }
  if (param.type !== 'ObjectPattern') return undefined

  const taken = param.properties.find((each) => nameOf(each) === call)
  const callee = taken?.type === 'Property' ? nameOf(taken.value) : undefined
  if (taken) return callee === undefined ? undefined : { callee, edits: [] }
  const [first] = param.properties
  return first ? insert(first.start, `${call}, `) : insert(param.start + 1, ` ${call} `)
}
