import { parseArgs } from 'node:util'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Command, Invocation } from './command.js'
import { UsageError } from './errors.js'
import { usageOf } from './help.js'

/** Reads the words that follow a command's name. */
export function readInvocation(command: Command, words: readonly string[]): Invocation {
  function refuse(reason: string): never {
    throw new UsageError(`${reason}\n${usageOf(command)}`)
  }

  const known = new Map(Object.entries(command.options ?? {}))
  const options = Object.fromEntries(
    [...known].map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' } as const]),
  )
  const { positionals, tokens } = parseArgs({ args: [...words], options, strict: false, tokens: true })
  const values: Record<string, string> = {}
  const switches = new Set<string>()
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const { name, rawName, value } = token
    const option = known.get(name)
    if (!option) {
      refuse(
        `There is no option ${rawName}.${didYouMean(
          rawName,
          [...known.keys()].map((each) => `--${each}`),
        )}`,
      )
    }
    if (option.value && (!value || (value.startsWith('--') && !token.inlineValue)))
      refuse(`${rawName} needs a value.`)
    if (!option.value && value !== undefined) refuse(`${rawName} takes no value.`)
    if (value === undefined) switches.add(name)
    else values[name] = value
  }

  const { args = [] } = command
  const missing = args[positionals.length]
  const surplus = args.at(-1)?.endsWith('...]') ? undefined : positionals[args.length]
  if (missing?.startsWith('<')) refuse(`${missing} is missing.`)
  if (surplus !== undefined) refuse(`"${surplus}" is one argument too many.`)
  return { args: positionals, values, switches }
}
