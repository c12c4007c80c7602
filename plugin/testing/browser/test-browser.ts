import type { FastifyInstance } from 'fastify'
import { Browser } from './browser.js'

/** The page that a `TestBrowser` has arrived at, after all redirects. */
export interface TestPage {
  readonly url: string
  readonly status: number
  /** The statuses of the redirects on the way. */
  readonly redirects: readonly number[]
  readonly html: string
  /** What a reader sees, with single spaces. */
  readonly text: string
  /**
   * Fills in fields by name, `title` or `chapters.0.heading`, and sends the first form that has them all. A choice goes
   * by its value or its label, a checkbox by a boolean, and an upload is a `File`. `button` is the label of the one to press.
   */
  submit(values?: Readonly<Record<string, unknown>>, button?: string): Promise<TestPage>
  /** Follows the link, or presses the button, with this label. */
  click(label: string): Promise<TestPage>
}

/** A browser without JavaScript and without a network. It keeps cookies, and does not validate fields before it sends them. */
export interface TestBrowser {
  /** Sent with every request. */
  readonly headers: Record<string, string>
  open(url: string): Promise<TestPage>
}

/**
 * Opens an app's pages and sends their forms as a browser would.
 *
 * @example
 * const page = await testBrowser(app).open('/books/new')
 * assert.match((await page.submit({ title: 'Emma' })).text, /Book was created/)
 */
export function testBrowser(app: Pick<FastifyInstance, 'inject'>): TestBrowser {
  return new Browser(app)
}
