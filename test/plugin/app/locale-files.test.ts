import assert from 'node:assert/strict'
import { test } from 'node:test'
import { agency } from '../../support/agency.js'
import { folderWith } from '../../support/files.js'

const clean = 'en:\n  users:\n    title: Größe €\n    note: |-\n      one\n      two\n'
const utf16 = (text) => Buffer.from(text, 'utf16le')

async function read(t, files, keys = ['title', 'note']) {
  const { run } = await agency(t, { locales: folderWith(t, files) })
  return run('/users', ({ r }) => keys.map((key) => r.t(key)))
}

const savings = {
  'a byte-order mark': { 'en.yml': `\ufeff${clean}` },
  CRLF: { 'en.yml': clean.replaceAll('\n', '\r\n') },
  'CR alone': { 'en.yml': clean.replaceAll('\n', '\r') },
  'UTF-16 LE': { 'en.yml': utf16(`\ufeff${clean}`) },
  'UTF-16 BE': { 'en.yml': utf16(`\ufeff${clean}`).swap16() },
  'the extension .YAML, in a subfolder': { 'en/users.YAML': clean },
  'four spaces of indentation': { 'en.yml': clean.replaceAll('  ', '    ') },
  'quotes and document marks': {
    'en.yml': `---\n"en":\n  'users':\n    title: 'Größe €'\n    note: "one\\ntwo"\n...\n`,
  },
  'anchors and merge keys': {
    'en.yml':
      'en:\n  base: &base\n    title: Größe €\n    note: x\n  users:\n    <<: *base\n    note: "one\\ntwo"\n',
  },
  JSON: { 'en.json': JSON.stringify({ en: { users: { title: 'Größe €', note: 'one\ntwo' } } }, null, '\t') },
  'empty files and other files beside it': {
    'en.yml': clean,
    'a.yml': '',
    'b.yml': '# none\n',
    'c.yml': 'de:\n',
    'x.md': '{',
  },
}

for (const [how, files] of Object.entries(savings)) {
  test(`a locale file with ${how} reads like a clean one`, async (t) => {
    assert.deepEqual(await read(t, files), ['Größe €', 'one\ntwo'])
  })
}

test('what YAML takes for a number or a boolean stays as it was written', async (t) => {
  const files = { 'en.yml': 'en:\n  users:\n    price: 1.50\n    zip: 01067\n    no: No\n    true: True\n' }
  assert.deepEqual(await read(t, files, ['price', 'zip', 'no', 'true']), ['1.50', '01067', 'No', 'True'])
})

const faults = [
  [Buffer.from('en:\n  users:\n    title: Größe\n', 'latin1'), /en\.yml:3: .*Save it as UTF-8/],
  [utf16(clean), /en\.yml:1: .*UTF-16 with a byte-order mark/],
  ['en:\n\tusers:\n', /en\.yml:2: Tabs/],
  ['en:\n  users:\n    a: {{name}}\n', /en\.yml:3: .*in quotes/],
  ['en:\n  users:\n    a: %{name} left\n', /en\.yml:3: .*in quotes/],
  ['en:\n  users:\n    a: Note: this\n', /en\.yml:3: .*in quotes/],
  ['en:\n  users:\n    a: *required\n', /en\.yml:3: No anchor/],
  ['```yaml\nen:\n  users:\n```\n', /en\.yml:1: This is a Markdown fence/],
  ['// texts\nen:\n  users:\n', /en\.yml:1: A comment begins with #/],
  ['en:\n  users:\n    a:\u00a0b\n    c: d\n', /en\.yml:3: .*no-break space/],
  ['en: &loop\n  users: *loop\n', /en\.yml:1: An alias/],
  ['en:\nusers:\n  title: x\n', /en\.yml:2: "users" is not a language tag/],
] as const

for (const [content, message] of faults) {
  test(`a broken locale file stops the boot, naming file and line: ${message.source}`, async (t) => {
    await assert.rejects(read(t, { 'en.yml': content }), { code: 'FST_MAGIC_INVALID_LOCALE_FILE', message })
  })
}

test('two files that give one key different texts stop the boot', async (t) => {
  await assert.rejects(
    read(t, { 'a.yml': clean, 'b.yml': 'en:\n  users:\n    title: Other\n' }),
    /b\.yml:3: en\.users\.title/,
  )
})

test('a key named __proto__ changes no prototype', async (t) => {
  await read(t, {
    'en.yml': 'en:\n  __proto__:\n    polluted: x\n  users:\n    __proto__:\n      polluted: x\n',
  })
  assert.equal('polluted' in {}, false)
})

test('null in a JSON file is a text that is still missing', async (t) => {
  const files = { 'en.json': '{ "en": { "users": { "title": null }, "resources": { "title": "Any" } } }' }
  assert.deepEqual(await read(t, files, ['title']), ['Any'])
})

async function boot(t, files) {
  const { run, app } = await agency(t, { locales: folderWith(t, files) })
  const say = (key, values?, language = 'en') =>
    run(
      { url: '/users', headers: { 'accept-language': language } },
      ({ r }) => `${r.locale} ${r.t(key, values)}`,
    )
  return { say, logged: () => app.logs.map(({ msg }) => msg).join('\n') }
}

test('lists may stand anywhere, and only reading one as a text is an error', async (t) => {
  const lists =
    'en:\n  date:\n    order: [:day, month]\n    names:\n    - ~\n    - a: b\n  users:\n    days: [x]\n'
  const { say } = await boot(t, { 'a.yml': lists, 'b.yml': lists.replace('month', 'year'), 'c.yml': clean })
  assert.equal(await say('title'), 'en Größe €')
  await assert.rejects(say('days'), { code: 'FST_MAGIC_INVALID_TEXT', message: /en\.users\.days is a list/ })
})

for (const [name, content] of Object.entries({
  'en.yml': 'en:\n  users:\n    a: First\n    a: Last\n',
  'en.json': '{ "en": {\n"users": {\n"a": "First",\n"a": "Last" } } }',
})) {
  test(`of one key twice in ${name}, the last wins, and a warning names it`, async (t) => {
    const { say, logged } = await boot(t, { [name]: content })
    assert.equal(await say('a'), 'en Last')
    assert.match(logged(), /:4: en\.users\.a is written twice/)
  })
}

for (const path of [
  'fr/translation.json',
  'fr.json',
  'admin/fr.yml',
  'admin.fr.yml',
  'sms/fr.json',
  'FR/ui.json',
]) {
  test(`${path} is French where it does not begin with a language`, async (t) => {
    for (const texts of [{ nav: { home: 'Accueil' } }, { no: 'Non' }, { users: {}, id: {} }]) {
      const { say, logged } = await boot(t, {
        [path]: JSON.stringify(texts),
        'x.yml': 'en:\n  users:\n    a: A',
      })
      assert.equal(await say('a', {}, 'nav, no, id, fr'), 'fr A')
      assert.equal(logged(), '')
    }
    const { say } = await boot(t, { [path]: '{ "nav": {}, "users": { "a": "Un" } }' })
    assert.equal(await say('a'), 'fr Un')
  })
}

test('a file that begins with a language has that one, wherever it lies', async (t) => {
  const { say } = await boot(t, { 'en/users.yml': 'de:\n  users:\n    a: Eins' })
  assert.equal(await say('a'), 'de Eins')
})

test('a heading that only looks like a language gets a warning', async (t) => {
  const { logged } = await boot(t, { 'texts.json': '{ "nav": { "home": "Home" } }' })
  assert.match(logged(), /texts\.json:1: "nav" is taken for a language/)
})

test('a language may be spelled with an underscore, or in any case', async (t) => {
  const tags = {
    pt_BR: 'pt-BR',
    'PT-br': 'pt-BR',
    zh_hant_tw: 'zh-Hant-TW',
    'zh-YUE': 'yue',
    es_419: 'es-419',
  }
  for (const [written, tag] of Object.entries(tags)) {
    for (const files of [
      { 'a.yml': `${written}:\n  users:\n    a: A` },
      { [`${written}/a.yml`]: 'users:\n  a: A' },
    ]) {
      assert.equal(await (await boot(t, files)).say('a'), `${tag} A`)
    }
  }
})

test('the warning for a text directly under its language says where it belongs', async (t) => {
  const { say, logged } = await boot(t, { 'en.yml': 'en:\n  hello: Hi' })
  assert.equal(await say('hello'), 'en Hello')
  assert.match(logged(), /directly under its language.*users\.hello.*resources\.hello/)
})

test("Rails' aliases, formats and escapes read as in Rails", async (t) => {
  const { say, logged } = await boot(t, {
    'en.yml': `en:
  name: Name
  users:
    alias: :name
    deep: :users.formats
    quoted: ":name"
    formats: "%<n>.2f|%<n>d|%<n>05d|%<n>+.1f|%<s>-3s|"
    escapes: "%%{n} is %{n}%%"
    percent: 100%%
    hex: "%<n>x"`,
  })
  const formats = '3.14|3|00003|+3.1|a  |'
  const texts = {
    alias: 'Name',
    deep: formats,
    quoted: ':name',
    formats,
    escapes: '%{n} is 3.1375%',
    percent: '100%%',
    hex: '%<n>x',
  }
  for (const [key, text] of Object.entries(texts))
    assert.equal(await say(key, { n: 3.1375, s: 'a' }), `en ${text}`)
  assert.match(logged(), /^The text "hex" cannot print %<n>x[^\n]*$/)
})
