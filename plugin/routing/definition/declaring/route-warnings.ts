import { type Call, describeCall } from '../arguments/call.js'
import type { RouteScope } from '../scopes/scope.js'

/** What Ruby's RegExps know, and JavaScript's read as other text. */
const RUBY_SYNTAX: readonly (readonly [found: RegExp, advice: string])[] = [
  [/^\\h$/, 'Write [\\da-fA-F].'],
  [/^\\H$/, 'Write [^\\da-fA-F].'],
  [/^\\[AzZ]$/, 'Write ^ or $.'],
  [/^\[:\^?[a-z]+:\]$/, 'Write the class out, such as [a-zA-Z\\d].'],
  [/^\\[pP]\{/, 'Add the flag u.'],
  [/^(?:\\[aeGKRX]|\{,\d+\}|&&\[)$/, 'Write it another way.'],
]
const TOKENS = /\\[pP]\{[^}]*\}|\\.|\[:\^?[a-z]+:\]|\{,\d+\}|&&\[/gs

/** Fastify's route options whose values could pass for a param's default. */
const FASTIFY_KEYS = ['bodyLimit', 'logLevel', 'attachValidation', 'handlerTimeout', 'exposeHeadRoute']

function rubyisms(value: unknown): string[] {
  if (!(value instanceof RegExp) || /[uv]/.test(value.flags)) return []
  return (value.source.match(TOKENS) ?? []).flatMap((token) =>
    RUBY_SYNTAX.filter(([found]) => found.test(token)).map(
      ([, advice]) => `${token} in ${value} does not mean in JavaScript what it means in Ruby. ${advice}`,
    ),
  )
}

function misplaced(key: string): string[] {
  if (!FASTIFY_KEYS.includes(key)) return []
  return [`"${key}" here is only the default of a param. Fastify's route options go under "fastify".`]
}

/** What a routes file says that is allowed, but hardly meant. */
export function routeWarnings(scopes: readonly RouteScope[]): string[] {
  const warnings = new Set<string>()
  const warn = (call: Call, problems: string[]): void => {
    for (const problem of problems) warnings.add(`In ${describeCall(call)}: ${problem}`)
  }
  for (const { constraints, params } of scopes) {
    for (const { value, call } of constraints.values()) warn(call, rubyisms(value))
    for (const [key, { value, call }] of params) warn(call, [...rubyisms(value), ...misplaced(key)])
  }
  return [...warnings]
}
