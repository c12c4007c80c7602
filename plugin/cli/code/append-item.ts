import type { ArrayExpression, ObjectExpression } from 'oxc-parser'

/** The source with one more item in an array or object literal, on a line of its own where the others have one. */
export function appendItem(
  source: string,
  literal: ArrayExpression | ObjectExpression,
  item: string,
): string {
  const last = (literal.type === 'ArrayExpression' ? literal.elements : literal.properties).at(-1)
  const close = literal.end - 1
  const lineEnd = source.includes('\r\n') ? '\r\n' : '\n'
  const indentAt = (offset: number): string =>
    /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', offset) + 1))?.[0] ?? ''
  if (last && !source.slice(last.end, close).includes('\n')) {
    return `${source.slice(0, last.end)}, ${item}${source.slice(last.end)}`
  }

  const end = last?.end ?? literal.start + 1
  // What follows the last item is a comma, comments, both or neither.
  const rest = source.slice(end, close).trimEnd()
  const comma = last && !rest.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, '').includes(',') ? ',' : ''
  const indent = last ? indentAt(last.start) : `${indentAt(close)}  `
  const lines = [`${comma}${rest}`, `${indent}${item},`, indentAt(close)]
  return source.slice(0, end) + lines.join(lineEnd) + source.slice(close)
}
