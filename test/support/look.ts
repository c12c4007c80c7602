import assert from 'node:assert/strict'
import axe from 'axe-core'

/** Fails for an axe violation or a sideways scroll. */
export async function assertSound(page, name) {
  await page.evaluate(axe.source)
  const violations = await page.evaluate(`axe.run({ resultTypes: ['violations'] }).then(({ violations }) =>
    violations.map(({ id, nodes }) => id + ': ' + nodes[0].html))`)
  assert.deepEqual(violations, [], name)
  assert.equal(await page.evaluate('document.documentElement.scrollWidth - innerWidth'), 0, name)
}

/** Collects a page's errors. The browser's own note of a page with an error status is none. */
export function consoleErrors(page) {
  const errors: string[] = []
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (message) => {
    const isStatus =
      /status of 4\d\d/.test(message.text()) && !/\.(css|js|svg|ico)/.test(message.location().url)
    if (message.type() === 'error' && !isStatus) errors.push(message.text())
  })
  return errors
}
