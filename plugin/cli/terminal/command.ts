import { parseArgs } from 'node:util'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { UsageError } from './errors.js'
import { columns } from './output.js'

interface CommandOption {
  /** How the help names its value. An option without one is a switch. */
  readonly value?: string
  readonly summary: string
}

interface Invocation {
  readonly args: readonly string[]
  /** The options that take a value. */
  readonly values: Readonly<Record<string, string | undefined>>
  readonly switches: ReadonlySet<string>
}

export interface Command {
  /** The words that call it: `generate resource`. */
  readonly name: string
  /** `<required>`, `[optional]` or `[any number...]`. */
  readonly args?: readonly string[]
  readonly options?: Readonly<Record<string, CommandOption>>
  readonly summary: string
  /** What its `--help` adds to the summary. */
  readonly details?: string
  /** Gives the exit status. */
  run(invocation: Invocation): Promise<number>
}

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

export function overview(commands: readonly Command[]): string {
  return [
    'Usage: magic-resource <command> [options]',
    columns(
      commands.map((command) => [callOf(command), command.summary]),
      '  ',
    ),
    'Run it in the folder that holds app/ and config/. "magic-resource <command> --help" explains a command.',
  ].join('\n\n')
}

export function helpFor(command: Command): string {
  const options = optionsOf(command)
  const parts = [usageOf(command), `${command.summary}.`, command.details, columns(options, '  ')]
  return parts.filter(Boolean).join('\n\n')
}

function usageOf(command: Command): string {
  const options = optionsOf(command).map(([option]) => `[${option}]`)
  return ['Usage: magic-resource', callOf(command), ...options].join(' ')
}

function callOf({ name, args = [] }: Command): string {
  return [name, ...args].join(' ')
}

function optionsOf({ options = {} }: Command): [option: string, summary: string][] {
  return Object.entries(options).map(([name, { value, summary }]) => [
    value ? `--${name} ${value}` : `--${name}`,
    summary,
  ])
}
