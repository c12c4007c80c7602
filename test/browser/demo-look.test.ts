import assert from 'node:assert/strict'
import { after } from 'node:test'
import { browserTest } from '../support/browser.js'
import { sharedDemo, signInPage } from '../support/demo.js'
import { assertSound, consoleErrors } from '../support/look.js'

const demo = sharedDemo(after)

const forGuests = [
  '/',
  '/homes?q[title_or_city_cont]=none',
  '/homes/240',
  '/homes/240/viewings/new',
  '/session/new',
]
const errorPages = { '/users': 403, '/nowhere': 404 }
const forAgents = [
  ...[
    '/properties',
    '/properties/240',
    '/properties/240/edit',
    '/properties/240/print',
    '/properties/1/viewings/new',
  ],
  ...[
    '/viewings',
    '/users',
    '/users/new',
    '/personal_tokens',
    '/offices',
    '/offices/1',
    '/profile',
    '/profile/edit',
  ],
]

const settings = [
  { width: 320, colorScheme: 'light', locale: 'de' },
  { width: 390, colorScheme: 'dark', locale: 'en' },
  { width: 1280, colorScheme: 'light', locale: 'en' },
  { width: 1280, colorScheme: 'dark', locale: 'de' },
]

for (const { width, colorScheme, locale } of settings) {
  browserTest(
    `the demo has no axe violation, error, missing text or sideways scroll at ${width} px, ${colorScheme}, in ${locale}`,
    async (page) => {
      const { origin, logs } = await demo()
      const errors = consoleErrors(page)
      async function inspect(path, status = 200) {
        assert.equal((await page.goto(`${origin}/${locale}${path}`)).status(), status, path)
        await assertSound(page, path)
      }
      for (const path of forGuests) await inspect(path)
      for (const [path, status] of Object.entries(errorPages)) await inspect(path, status)
      await signInPage(page, origin)
      for (const path of forAgents) await inspect(path)
      assert.deepEqual([errors, logs], [[], []])
    },
    { colorScheme, viewport: { width, height: 800 } },
  )
}
