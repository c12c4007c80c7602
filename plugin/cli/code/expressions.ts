import { posix } from 'node:path'

const identifier = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u
const lineWidth = 110

export function property(name: string): string {
  return identifier.test(name) ? name : quote(name)
}

export function member(object: string, name: string): string {
  return identifier.test(name) ? `${object}.${name}` : `${object}[${quote(name)}]`
}

export function indented(lines: readonly string[]): string {
  return lines.join('\n').replace(/^(?=.)/gm, '  ')
}

/** Items between two brackets, each on a line of its own. */
export function block(open: string, items: readonly string[], close: string): string {
  return items.length === 0 ? open + close : `${open}\n${indented(items.map((item) => `${item},`))}\n${close}`
}

/** As `block`, but on one line where that fits among a model's options. */
export function list(open: string, items: readonly string[], close: string): string {
  const space = open.endsWith('{') ? ' ' : ''
  const line = open + space + items.join(', ') + space + close
  return `  ${line},`.length <= lineWidth ? line : block(open, items, close)
}

/** A `list`, or none where it would have no items. */
export function unlessEmpty(open: string, items: readonly string[], close: string): string[] {
  return items.length > 0 ? [list(open, items, close)] : []
}

/** A string as a literal of TypeScript. */
export function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`
}

/** The line by which the file `from` imports a name of the file `path`. */
export function importLine(name: string, path: string, from: string): string {
  const relative = posix.relative(posix.dirname(from), path).replace(/\.(m?)tsx?$/, '.$1js')
  return `import { ${name} } from '${relative.startsWith('.') ? relative : `./${relative}`}'`
}
