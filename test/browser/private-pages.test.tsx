import assert from 'node:assert/strict'
import Fastify from 'fastify'
import { defineRoutes, R } from 'magic-resource'
import { buildApp, listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'

async function payrollApp(t) {
  let isSignedIn = true
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources, resource }) => {
      resources('salaries', { only: 'index' })
      resource('session', { only: ['new', 'destroy'] })
    }),
    authorize: () => ({ can: (_action, resource) => isSignedIn || resource === 'sessions' }),
    strictAccess: true,
    controllers: {
      'sessions::crud': {
        destroy({ r }) {
          isSignedIn = false
          return r.redirectTo('new')
        },
      },
    },
    views: {
      'salaries/index': () => [
        <p>Ada earns 9000</p>,
        <R.LinkTo of="sessions" to="sessions#destroy" label="Sign out" confirm={false} />,
      ],
      'sessions/new': () => <p>Goodbye</p>,
    },
  })
  return listen(app)
}

browserTest('after signing out, Back does not show the private page', async (page, t) => {
  await page.goto(`${await payrollApp(t)}/salaries`)
  await page.getByRole('button', { name: 'Sign out' }).click()
  await page.getByText('Goodbye').waitFor()
  await page.goBack()
  assert.match(await page.innerText('body'), /403/)
  assert.doesNotMatch(await page.content(), /9000/)
})

browserTest('another site cannot show a page in a frame', async (page, t) => {
  const origin = await payrollApp(t)
  const other = Fastify({ forceCloseConnections: true })
  t.after(() => other.close())
  other.get('/', (_request, reply) =>
    reply.type('text/html').send(`<iframe src="${origin}/salaries"></iframe>`),
  )
  const refusal = page.waitForEvent('console', (message) => /X-Frame-Options/.test(message.text()))
  await page.goto(await listen(other))
  await refusal
  assert.doesNotMatch(await page.frames()[1].content(), /9000/)
})
