import { readFileSync } from 'node:fs'
import { type Node, parseSync } from 'oxc-parser'
import { callsOf, descendantsOf, propertiesOf, unwrap } from '../sources/syntax.js'

// A rule is a function of a request, and the command line has none. So the rules are read in the app's sources.

/** A name that a rule compares with a value of the user's, as `tenant_id` in `{ tenant_id: user.tenant_id }`. */
export interface RuleColumn {
  readonly name: string
  /** Empty where the source does not say. */
  readonly resources: readonly string[]
}

const readingActions = ['manage', 'index', 'show', 'read']

function stringsIn(node: Node | undefined): string[] {
  return (node ? descendantsOf(node) : []).flatMap((each) =>
    each.type === 'Literal' ? String(each.value) : [],
  )
}

/** A variable or a function of the same module counts as its definition. */
function withDefinitions(nodes: readonly Node[], rule: Node): Node[] {
  const names = descendantsOf(rule).flatMap((each) => (each.type === 'Identifier' ? each.name : []))
  const defines = (node: Node): boolean =>
    (node.type === 'VariableDeclarator' || node.type === 'FunctionDeclaration') &&
    node.id?.type === 'Identifier' &&
    names.includes(node.id.name)
  return [rule, ...nodes.filter(defines)]
}

/** A constant, such as a status, leaves too large a part of a table for an index to start with it. */
function comparedNames(nodes: readonly Node[], rule: Node | undefined): string[] {
  const isConstant = (value: Node): boolean =>
    ['Literal', 'ArrayExpression', 'ObjectExpression'].includes(unwrap(value).type)
  return (rule ? withDefinitions(nodes, rule) : [])
    .flatMap(descendantsOf)
    .flatMap((node) => [...propertiesOf(node)])
    .flatMap(([name, value]) => (name === undefined || isConstant(value) ? [] : name))
}

/** Those of CASL's `can(...)`, of an ability's `where`, and of a controller's `scope`. */
export function ruleColumnsIn(file: string): RuleColumn[] {
  if (!/\.[cm]?[jt]sx?$/.test(file)) return []
  const { program } = parseSync(file, readFileSync(file, 'utf8'), file.endsWith('.js') ? { lang: 'jsx' } : {})
  const nodes = descendantsOf(program)
  const columnsOf = (rule: Node | undefined, resources: readonly string[]): RuleColumn[] =>
    comparedNames(nodes, rule).map((name) => ({ name, resources }))

  const ofCasl = callsOf(program, 'can').flatMap(({ arguments: [actions, subjects, ...rest] }) => {
    const resources = stringsIn(subjects).map((subject) => subject.split('::')[0] as string)
    const isForReading = stringsIn(actions).some((action) => readingActions.includes(action))
    return isForReading ? columnsOf(rest.at(-1), resources.includes('all') ? [] : resources) : []
  })
  const controlled = /controllers[\\/]([^\\/]+)[\\/][^\\/]+$/.exec(file)?.[1]
  const ofSteps = nodes.flatMap((node) => {
    const properties = propertiesOf(node)
    return [
      ...(controlled ? columnsOf(properties.get('scope'), [controlled]) : []),
      ...(properties.has('can') ? columnsOf(properties.get('where'), []) : []),
    ]
  })
  return [...ofCasl, ...ofSteps]
}
