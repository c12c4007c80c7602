import { posix } from 'node:path'

/** The line by which the file `from` imports a name of the file `path`. */
export function importLine(name: string, path: string, from: string): string {
  const relative = posix.relative(posix.dirname(from), path).replace(/\.(m?)tsx?$/, '.$1js')
  return `import { ${name} } from '${relative.startsWith('.') ? relative : `./${relative}`}'`
}
