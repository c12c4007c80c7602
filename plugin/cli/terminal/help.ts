import { columns } from './columns.js'
import type { Command } from './command.js'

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

export function usageOf(command: Command): string {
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
