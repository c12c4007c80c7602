import assert from 'node:assert/strict'
import { test } from 'node:test'
import { agency } from '../../support/agency.js'

const speaking = (language, url = '/users') => ({ url, headers: { 'accept-language': language } })

const matches = [
  [['zh-Hans', 'zh-Hant'], { 'zh-TW': 'zh-Hant', 'zh-HK': 'zh-Hant', 'zh-CN': 'zh-Hans', zh: 'zh-Hans' }],
  [['zh', 'zh-TW'], { 'zh-Hant-HK': 'zh-TW', zh_mo: 'zh-TW', 'zh-SG': 'zh' }],
  [['sr', 'sr-Latn'], { 'sr-Latn-RS': 'sr-Latn', 'sr-RS': 'sr' }],
  [['nn', 'no'], { 'nb-NO': 'no', nb: 'no', 'nn-NO': 'nn' }],
  [['nb'], { no: 'nb', nn: 'nb' }],
  [['he', 'tl'], { iw: 'he', 'fil-PH': 'tl' }],
  [['de-CH', 'de'], { 'de-AT': 'de', 'DE-ch': 'de-CH', 'de-CH-1996': 'de-CH', 'de-!': 'de' }],
  [['pt-PT', 'pt-BR'], { pt: 'pt-BR', 'pt-PT': 'pt-PT', es: 'en' }],
] as const

for (const [tags, expected] of matches) {
  test(`among ${tags.join(' and ')}, a reader gets the closest language`, async (t) => {
    const { run } = await agency(t, { locales: Object.fromEntries(tags.map((tag) => [tag, {}])) })
    for (const [wanted, tag] of Object.entries(expected)) {
      assert.equal(await run(speaking(wanted), ({ r }) => r.locale), tag, wanted)
    }
  })
}

test('a region takes the texts of its script before those of its language', async (t) => {
  const locales = { 'zh-TW': {}, 'zh-Hant': { users: { a: '書' } }, zh: { users: { a: '书' } } }
  const { run } = await agency(t, { locales })
  assert.equal(await run(speaking('zh-TW'), ({ r }) => r.t('a')), '書')
})

test('an app without English texts speaks its own language to everyone, unless it names a default', async (t) => {
  const locales = { de: { users: { title: 'Leute' } } }
  const say = async (options) =>
    (await agency(t, options)).run(speaking('en'), ({ r }) => [r.locale, r.t('title'), r.t('button_edit')])
  assert.deepEqual(await say({ locales }), ['de', 'Leute', 'Bearbeiten'])
  assert.deepEqual(await say({ locales, defaultLocale: 'en' }), ['en', 'Title', 'Edit'])
})

test('pages and error pages say when their language is written from right to left', async (t) => {
  for (const defaultViews of [true, false]) {
    const { respond } = await agency(t, { locales: { en: {}, ar: {}, he: {} }, defaultViews })
    for (const [language, start] of Object.entries({
      ar: '<html lang="ar" dir="rtl">',
      he: '<html lang="he" dir="rtl">',
      en: '<html lang="en">',
    })) {
      const request = { url: '/users', headers: { 'accept-language': language, accept: 'text/html' } }
      const { body } = await respond(request, () => Promise.reject(new Error('Broken')))
      assert.ok(body.includes(start), body)
    }
  }
})
