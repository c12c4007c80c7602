import { readFileSync } from 'node:fs'
import { type ObjectExpression, type Program, parseSync } from 'oxc-parser'
import { modulesBelow } from '../../app/app-files.js'
import { descendantsOf, nameOf, propertiesOf, unwrap } from '../sources/syntax.js'

/** Where and how a source defines a model. */
export interface ModelFile {
  /** From the working directory. */
  readonly path: string
  readonly source: string
  readonly program: Program
  /** The name of its export. */
  readonly model: string
  readonly options: ObjectExpression
  /** Undefined where its store is not written as `kyselyStore(db, 'table')`. */
  readonly table?: string
}

/** Finds `export const Book = defineModel('books', { ... })` in a source. */
export function readModelFile(resource: string, path: string, source: string): ModelFile | undefined {
  const { program } = parseSync(path, source)
  for (const node of program.body
    .filter(({ type }) => type === 'ExportNamedDeclaration')
    .flatMap(descendantsOf)) {
    if (node.type !== 'VariableDeclarator' || node.init?.type !== 'CallExpression') continue
    const [name, given] = node.init.arguments
    const [model, options] = [nameOf(node.id), given && unwrap(given)]
    const isWanted = nameOf(node.init.callee) === 'defineModel' && name && nameOf(name) === resource
    if (!isWanted || !model || options?.type !== 'ObjectExpression') continue
    const store = propertiesOf(options).get('store')
    const isKysely = store?.type === 'CallExpression' && nameOf(store.callee) === 'kyselyStore'
    const table = isKysely && store.arguments[1]?.type === 'Literal' ? nameOf(store.arguments[1]) : undefined
    return { path, source, program, model, options, table }
  }
  return undefined
}

export function findModelFile(resource: string): ModelFile | undefined {
  for (const file of modulesBelow('app/models').values()) {
    const found = readModelFile(resource, file.replaceAll('\\', '/'), readFileSync(file, 'utf8'))
    if (found) return found
  }
  return undefined
}

/** The table that a model's file names. Where it names none, the resource's own name is the best guess. */
export function tableOf(resource: string): string {
  return findModelFile(resource)?.table ?? resource
}
