import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import { parseForm } from 'magic-resource'
import { z } from 'zod'
import { agency } from '../../support/agency.js'
import { text } from '../../support/html.js'
import { scratchApp } from '../../support/scratch-app.js'
import { homesApp } from '../default-views/homes-app.js'

type Texts = Record<string, Record<string, string>>

const folder = new URL('../../../views-runtime/languages/built-in/', import.meta.url)
const languages = Intl.getCanonicalLocales(
  readdirSync(folder).flatMap((file) => (file === 'index.ts' ? [] : file.replace('.ts', ''))),
)
const plural = /_(?:zero|one|two|few|many|other)$/

async function textsOf(language: string): Promise<Texts> {
  return (await import(new URL(`${language.toLowerCase()}.js`, folder).href)).default
}

/** A language may name a resource or a field in either case, and spell out a count whose form stands for one number. */
function placeholders(written: string, implied: string[] = []): string[] {
  const names = [...written.matchAll(/\{\{(.*?)\}\}/g)].map(([, name = '']) =>
    name.replace(/noun|label/, 'singular'),
  )
  return [...new Set([...names, ...implied])].sort()
}

for (const language of languages) {
  test(`${language} has every built-in text, in each of its plural forms and with the same placeholders`, async () => {
    const rules = new Intl.PluralRules(language)
    const larger = [3, 5, 11, 21, 22, 100, 101, 102, 1e6].map((count) => rules.select(count))
    const own = await textsOf(language)
    for (const [group, english] of Object.entries(await textsOf('en'))) {
      const expected = Object.keys(english).flatMap((key) => {
        if (!plural.test(key)) return [[key, placeholders(english[key] as string)]]
        const name = key.replace(plural, '')
        const names = placeholders(english[`${name}_other`] as string)
        return rules.resolvedOptions().pluralCategories.map((form) => [`${name}_${form}`, names])
      })
      const actual = Object.entries(own[group] ?? {}).map(([key, written]) => {
        const isCountImplied = plural.test(key) && !larger.some((form) => key.endsWith(`_${form}`))
        const counts = placeholders(english[key.replace(plural, '_other')] ?? '').filter((name) =>
          /^count\b/.test(name),
        )
        return [key, placeholders(written, isCountImplied ? counts : [])]
      })
      assert.deepEqual(Object.fromEntries(actual), Object.fromEntries(expected))
    }
  })
}

test('an app gets the built-in texts of each language that it has, in at least 16', async (t) => {
  assert.ok(languages.length >= 16)
  const { run } = await agency(t, { locales: Object.fromEntries(languages.map((tag) => [tag, {}])) })
  for (const language of languages) {
    const request = { url: '/users', headers: { 'accept-language': language } }
    const { resources } = await textsOf(language)
    assert.equal(await run(request, ({ r }) => r.t('button_edit')), resources?.button_edit)
  }
})

test('a region gets the built-in texts of its language and script', async (t) => {
  for (const [defaultLocale, expected] of Object.entries({ 'zh-TW': '儲存', zh: '保存', pt_BR: 'Salvar' })) {
    const { run } = await agency(t, { defaultLocale })
    assert.equal(await run('/users', ({ r }) => r.t('button_update')), expected)
  }
})

test('an app with only French texts is French for every visitor, on forms and error pages too', async (t) => {
  const app = await homesApp(t, { locales: { fr: { homes: { label_title: 'Titre' } } } })
  const headers = { 'accept-language': 'en', accept: 'text/html' }
  const { body } = await app.inject({ url: '/homes/1/edit', headers })
  assert.match(body, /<html lang="fr">/)
  assert.match(text(body, 'main'), /Titre.*Enregistrer\s*Annuler/s)
  assert.equal(text((await app.inject({ url: '/homes/99', headers })).body, 'h1'), 'Page introuvable')
})

test('an app offers no language only because the package has it', async (t) => {
  for (const options of [{}, { locales: { en: {}, de: {} } }, { locale: () => 'fr' }]) {
    const { run } = await agency(t, options)
    const request = { url: '/users', headers: { 'accept-language': 'fr' } }
    assert.deepEqual(await run(request, ({ r }) => [r.locale, r.t('button_edit')]), ['en', 'Edit'])
  }
})

test('an app loads the built-in texts of its own languages only', async (t) => {
  const { stdout } = await scratchApp(t, {
    'server.mjs': `
      import { Session } from 'node:inspector'
      import Fastify from 'fastify'
      import magicResource, { defineRoutes } from 'magic-resource'
      await Fastify().register(magicResource, { routes: defineRoutes(() => {}), locales: { 'pl-PL': {} } })
      const session = new Session()
      session.connect()
      session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url))
      session.post('Debugger.enable')`,
  }).run(process.execPath, 'server.mjs')
  const loaded = stdout.match(/(?<=languages\/built-in\/)[\w-]+/g) ?? []
  assert.deepEqual(loaded.toSorted(), ['de', 'en', 'index', 'pl'])
})

test('counts take the forms of the language, in texts and in errors', async (t) => {
  const { run } = await agency(t, { defaultLocale: 'ru' })
  const totals = await run('/users', ({ r }) => [21, 3, 11].map((count) => r.t('index_total', { count })))
  assert.deepEqual(totals, ['21 запись', '3 записи', '11 записей'])
  const { errors } = await parseForm(z.object({ name: z.string().min(2) }), { name: 'a' }, { locale: 'ar' })
  assert.equal(errors?.name?.[0]?.message, 'يجب ألا يقل عن حرفين')
})

test('a text that a built-in language lacks is English', async (t) => {
  const { resources = {} } = await textsOf('it')
  const whole = { ...resources }
  t.after(() => Object.assign(resources, whole))
  delete resources.error_required

  const { run } = await agency(t, { defaultLocale: 'it' })
  const said = await run('/users', ({ r }) => [r.t('button_edit'), r.t('error_required')])
  assert.deepEqual(said, ['Modifica', 'must be filled in'])
  const { errors } = await parseForm(z.object({ age: z.number() }), {}, { locale: 'it' })
  assert.equal(errors?.age?.[0]?.message, 'must be filled in')
})
