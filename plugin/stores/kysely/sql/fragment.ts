import assert from 'node:assert/strict'
import type { Expression, RawNode, ValueNode } from 'kysely'

/**
 * A piece of SQL: its texts, and the parameters between them. Kysely takes it as an expression. Its own `sql` makes a
 * tree of frozen nodes for every piece, which takes longer to build and compile than SQLite does to find a row.
 */
export class Sql implements Expression<unknown> {
  constructor(
    /** One more than there are parameters. */
    readonly texts: readonly string[],
    readonly parameters: readonly unknown[],
  ) {}

  get expressionType(): undefined {
    return undefined
  }

  /** Of SQL that has no parameters. */
  get text(): string {
    assert.equal(this.parameters.length, 0)
    return this.texts[0] as string
  }

  /** `placeholder` gives what stands for the first parameter, the second, and so on. */
  written(placeholder: (place: number) => string): string {
    return this.texts.reduce((before, text, place) => before + placeholder(place) + text)
  }

  toOperationNode(): RawNode {
    const parameters = this.parameters.map((value): ValueNode => ({ kind: 'ValueNode', value }))
    return { kind: 'RawNode', sqlFragments: this.texts, parameters }
  }
}

/** A part that is itself no `Sql` becomes a parameter, even one that Kysely's `sql` has made. */
export function sql(between: readonly string[], ...parts: readonly unknown[]): Sql {
  return interleaved(between, parts)
}

/** Takes more parts than a call has room for as arguments. */
function interleaved(between: readonly string[], parts: readonly unknown[]): Sql {
  const texts: string[] = []
  const parameters: unknown[] = []
  let text = between[0] as string
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index]
    const inner = part instanceof Sql ? part : new Sql(['', ''], [part])
    text += inner.texts[0]
    for (let place = 0; place < inner.parameters.length; place++) {
      texts.push(text)
      parameters.push(inner.parameters[place])
      text = inner.texts[place + 1] as string
    }
    text += between[index + 1]
  }
  texts.push(text)
  return new Sql(texts, parameters)
}

/** Text that is SQL already, and never a user's. */
export function raw(text: string): Sql {
  return new Sql([text], [])
}

export function literal(text: string): Sql {
  return raw(`'${text.replaceAll("'", "''")}'`)
}

export function listOf(parts: readonly Sql[], separator = ', '): Sql {
  return interleaved([...parts.map((_, index) => (index > 0 ? separator : '')), ''], parts)
}
