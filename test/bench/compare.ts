import assert from 'node:assert/strict'
import { elements } from '../support/html.js'
import { load, type Request } from './load.js'
import type { Side } from './side.js'

const rounds = Number(process.env.ROUNDS ?? 101)

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number
}

/** The versions of our assets, and what a form notes of itself and of the values that it showed. */
const oursAlone = /\?v=[\w-]+|<input type="hidden" name="(?:\w+\[_shown]|_form|_[\w-]{10})"[^>]*>/g

export async function assertEquivalent(sides: readonly Side[], path: string): Promise<void> {
  const bodies = await Promise.all(
    sides.map((side) => side.text(path.includes('properties') ? `${path}?from=1` : path)),
  )
  const [first, ...others] = bodies.map((body) => elements(body.replace(oursAlone, ''), '*'))
  for (const other of others) assert.deepEqual(other, first)
}

/** A path to get, or what gives each next request. */
export type Work = string | (() => Request)

/** Each run's requests a second, in every round. The turns are short, so that all meet the machine in one mood. */
export async function rates(runs: readonly [Side, Work][], connections?: number): Promise<number[][]> {
  function measure([{ port }, work]: [Side, Work], milliseconds: number) {
    const end = performance.now() + milliseconds
    return load(port, {
      next: typeof work === 'string' ? () => ({ path: work }) : work,
      isDone: () => performance.now() > end,
      connections,
    })
  }
  // What runs once for a request is compiled only after thousands of them.
  for (const run of runs) {
    for (let seconds = 0, answered = 0; seconds < 2 || (seconds < 20 && answered < 10_000); seconds++)
      answered += await measure(run, 1000)
  }
  const results = runs.map((): number[] => [])
  for (let round = 0; round < rounds; round++) {
    for (const [index, run] of runs.entries()) results[index]?.push(await measure(run, 100))
  }
  return results
}
