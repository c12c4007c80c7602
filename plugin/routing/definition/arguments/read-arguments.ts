import { type Call, refuse, show } from './call.js'
import { isOptions } from './read-options.js'

export type CallBlock = (...args: unknown[]) => unknown

interface Arguments {
  readonly names: readonly string[]
  readonly options: Record<string, unknown>
  readonly block: CallBlock
}

/** What a call takes. */
interface Signature {
  readonly names?: 'one' | 'some' | 'any'
  readonly options?: true
  readonly block?: 'required' | 'optional'
  readonly example: string
}

/** Takes `call(...names, options?, block?)` apart. */
export function readArguments(call: Call, signature: Signature, args = call.args): Arguments {
  const rest = [...args]
  const takeLast = (test: (value: unknown) => boolean): unknown => {
    while (rest.length > 0 && rest.at(-1) === undefined) rest.pop()
    return test(rest.at(-1)) ? rest.pop() : undefined
  }
  const block = signature.block && takeLast((value) => typeof value === 'function')
  const options = signature.options && takeLast(isOptions)
  const names = rest.flat()
  const fail = (problem: string): never => refuse(call, `${problem}. Write it like ${signature.example}.`)

  const most = { none: 0, one: 1, some: names.length, any: names.length }[signature.names ?? 'none']
  const stray = names.findIndex((name, index) => typeof name !== 'string' || index >= most)
  if (stray !== -1) fail(`it has no place for ${show(names[stray])}`)
  if (names.length === 0 && (signature.names === 'one' || signature.names === 'some')) fail('it needs a name')
  if (signature.block === 'required' && !block) fail('it needs a block')

  return {
    names: names as string[],
    options: (options ?? {}) as Record<string, unknown>,
    block: (block ?? (() => {})) as CallBlock,
  }
}
