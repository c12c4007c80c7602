import { isDeepStrictEqual } from 'node:util'
import { type CompiledQuery, createQueryId, type QueryExecutor, type RootOperationNode } from 'kysely'
import type { Dialect } from '../sql/dialect.js'
import { listOf, type Sql, sql } from '../sql/fragment.js'

/** A query that has gone round Kysely's compiler. Its tree is made only for a logger or a driver that asks. */
export class CompiledText implements CompiledQuery {
  /** An own property, so that a copy has it too. */
  static readonly #query: PropertyDescriptor = {
    get(this: CompiledText) {
      this.#tree ??= this.#compileTree(this.queryId).query
      return this.#tree
    },
    enumerable: true,
  }

  declare readonly query: RootOperationNode
  readonly sql: string
  readonly parameters: readonly unknown[]
  readonly queryId: CompiledQuery['queryId'] = createQueryId()
  readonly #compileTree: (queryId: CompiledQuery['queryId']) => CompiledQuery
  #tree: RootOperationNode | undefined

  constructor(
    text: Sql,
    dialect: Dialect,
    compileTree: (queryId: CompiledQuery['queryId']) => CompiledQuery,
  ) {
    this.sql = text.written(dialect.placeholder)
    this.parameters = text.parameters
    this.#compileTree = compileTree
    Object.defineProperty(this, 'query', CompiledText.#query)
  }
}

const everyKind = listOf(
  ['a', 1.5, 1n, true, null, Buffer.of(1), new Date(0), ['a']].map((value) => sql`${value}`),
)

/** That of another driver may have its own placeholders, or convert parameters. */
export function isUsualCompiler(compiler: QueryExecutor, dialect: Dialect): boolean {
  try {
    const { sql, parameters } = compiler.compileQuery(everyKind.toOperationNode(), createQueryId())
    return (
      sql === everyKind.written(dialect.placeholder) && isDeepStrictEqual(parameters, everyKind.parameters)
    )
  } catch {
    return false
  }
}
