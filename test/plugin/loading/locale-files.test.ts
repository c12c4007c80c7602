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
  'UTF-16 without a mark': { 'en.yml': utf16(clean) },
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
  ['en:\n\tusers:\n', /en\.yml:2: Tabs/],
  ['en:\n  users:\n    a: b\n    a: c\n', /en\.yml:4: .*unique/],
  ['en:\n  users:\n    a: {{name}}\n', /en\.yml:3: .*in quotes/],
  ['en:\n  users:\n    a: %{name} left\n', /en\.yml:3: .*in quotes/],
  ['en:\n  users:\n    a: Note: this\n', /en\.yml:3: .*in quotes/],
  ['en:\n  users:\n    a: *required\n', /en\.yml:3: No anchor/],
  ['en:\n  users:\n    a: [x]\n', /en\.yml:3: A list is no text/],
  ['```yaml\nen:\n  users:\n```\n', /en\.yml:1: This is a Markdown fence/],
  ['// texts\nen:\n  users:\n', /en\.yml:1: A comment begins with #/],
  ['en:\n  users:\n    a:\u00a0b\n    c: d\n', /en\.yml:3: .*no-break space/],
  ['en: &loop\n  users: *loop\n', /en\.yml:1: An alias/],
  ['users:\n  title: x\n', /en\.yml:1: "users" is not a language tag/],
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
