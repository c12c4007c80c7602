import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import fastifyHelmet from '@fastify/helmet'
import fastifyStatic from '@fastify/static'
import { notesApp } from '../neighbours/notes-app.js'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { consoleErrors } from '../support/look.js'

/** Deletes a note after declining once, fails to create one, then succeeds. Gives the questions and statuses. */
async function walk(page) {
  const questions: string[] = []
  const statuses: number[] = []
  page.on('dialog', (dialog) => (questions.push(dialog.message()) === 1 ? dialog.dismiss() : dialog.accept()))
  page.on('response', (response) => response.request().method() !== 'GET' && statuses.push(response.status()))
  const remove = page.getByRole('listitem').filter({ hasText: 'First' }).getByRole('button')
  await remove.click()
  await remove.click()
  await remove.waitFor({ state: 'detached' })
  await page.getByRole('button', { name: 'Create' }).click()
  await page.getByText('is missing').first().waitFor()
  await page.getByLabel('Title').fill('Third')
  await page.getByRole('button', { name: 'Create' }).click()
  await page.getByRole('listitem').filter({ hasText: 'Third' }).waitFor()
  return [questions.length, statuses]
}

browserTest("pages work under @fastify/helmet's default policy", async (page, t) => {
  const { app, titles } = await notesApp(t, { before: (server) => server.register(fastifyHelmet) })
  const errors = consoleErrors(page)
  const response = await page.goto(await listen(app))
  assert.match(response.headers()['content-security-policy'], /script-src 'self'/)
  assert.deepEqual(await walk(page), [2, [303, 422, 303]])
  assert.deepEqual([titles(), errors], [['Second', 'Third'], []])
})

browserTest(
  'with Turbo, verb links, 303 and 422 work without a page load, and each click asks once',
  async (page, t) => {
    const root = dirname(createRequire(import.meta.url).resolve('@hotwired/turbo'))
    const { app, titles } = await notesApp(
      t,
      { before: (server) => server.register(fastifyStatic, { root, prefix: '/turbo/' }) },
      { head: <script type="module" src="/turbo/turbo.es2017-esm.js" /> },
    )
    const errors = consoleErrors(page)
    await page.goto(await listen(app))
    await page.evaluate('window.isFirstPage = Boolean(Turbo)')
    assert.deepEqual(await walk(page), [2, [303, 422, 303]])
    assert.deepEqual(
      [titles(), errors, await page.evaluate('window.isFirstPage')],
      [['Second', 'Third'], [], true],
    )
  },
)
