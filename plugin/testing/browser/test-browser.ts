import type { FastifyInstance } from 'fastify'
import { Browser } from './browser.js'
import type { TestBrowser } from './types.js'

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
