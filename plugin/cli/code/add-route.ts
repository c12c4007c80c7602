import { type ArrowFunctionExpression, type Function as FunctionNode, parseSync } from 'oxc-parser'
import { descendantsOf, nameOf } from '../sources/syntax.js'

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
  if (!args.endsWith(bulkBlock)) return withCall(file, source, args, call)
  const block = routesBlock(file, source)
  const post = block && reachCall(block, source, 'post')
  return (
    post && withCall(file, edited(source, post.edits), args.replace('=> post(', `=> ${post.callee}(`), call)
  )
}

/** The later edit comes first, which leaves the offsets of the earlier one true. */
function edited(source: string, edits: readonly Insertion[]): string {
  return edits.reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source)
}

function withCall(file: string, source: string, args: string, call: string): string | undefined {
  const block = routesBlock(file, source)
  const mapper = block && reachCall(block, source, call)
  if (!block?.body || !mapper) return undefined

  const lineEnd = source.includes('\r\n') ? '\r\n' : '\n'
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
  const call = (exported ? descendantsOf(exported) : []).find(
    (node) => node.type === 'CallExpression' && nameOf(node.callee) === 'defineRoutes',
  )
  const block = call?.type === 'CallExpression' ? call.arguments[0] : undefined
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
