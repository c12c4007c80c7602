import type { TestBrowser } from '../browser/test-browser.js'

export interface ResourceTestOptions {
  /** Who to test as. Each function signs its browser in, or sets its headers. By default there is one, who does neither. */
  readonly users?: Readonly<Record<string, (browser: TestBrowser) => unknown>>
  /** By resource: values in place of the made-up ones, for fields and for further columns. `n` is new each time. */
  readonly values?: Readonly<Record<string, (n: number, user: string) => Readonly<Record<string, unknown>>>>
  /** By resource: saves a new record and gives it. For one without a model. */
  readonly records?: Readonly<Record<string, (user: string) => object | Promise<object>>>
  /** The number of queries so far, where they do not go through models. */
  readonly countQueries?: () => number
  /** What the made-up values follow from. By default 1. */
  readonly seed?: number
}

export interface ResourceTest {
  /** Names the resource, its context, the user, the language and the check. */
  readonly name: string
  /** Why it could not be checked. Pass it to the runner. */
  readonly skip?: string
  /** Throws where the check has failed, and where it was skipped. */
  run(): Promise<void>
}
