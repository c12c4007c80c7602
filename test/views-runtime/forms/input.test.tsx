import assert from 'node:assert/strict'
import { test } from 'node:test'
import { z } from 'zod'
import { form } from '../../support/app.js'
import { elements, text } from '../../support/html.js'
import { chosen, control, formApp, formHtml, withClass } from './form-app.js'

function kindOf(html, name) {
  const { tag, type, multiple } = control(html, name)
  return (multiple === undefined ? '' : 'multiple ') + (type ?? tag)
}

const options = (html) => elements(html, 'option').map(({ value, text }) => [value, text])

test('the control follows from the schema', async (t) => {
  const expected = {
    a: [z.string(), 'text'],
    b: [z.string().max(2000), 'textarea'],
    c: [z.email(), 'email'],
    d: [z.url(), 'url'],
    e: [z.int(), 'text'],
    f: [z.bigint(), 'text'],
    g: [z.boolean(), 'checkbox'],
    h: [z.boolean().nullable(), 'select'],
    i: [z.iso.date(), 'date'],
    j: [z.date(), 'datetime-local'],
    k: [z.iso.time(), 'time'],
    l: [z.enum(['x']), 'select'],
    m: [z.array(z.enum(['x'])), 'checkbox'],
    n: [z.file(), 'file'],
    o: [z.array(z.file()), 'multiple file'],
    phone: [z.string(), 'tel'],
    password: [z.string(), 'password'],
    built_on: [z.date(), 'date'],
  } as const
  const entries = Object.entries(expected)
  const html = await formHtml(t, {
    schema: z.object(Object.fromEntries(entries.map(([name, [type]]) => [name, type]))),
  })
  for (const [name, [, kind]] of entries) assert.equal(kindOf(html, name), kind, name)
})

test('without a schema it follows from the value and the name', async (t) => {
  const expected = {
    title: ['Loft', 'text'],
    poem: ['a\nb', 'textarea'],
    description: [null, 'textarea'],
    contactEmail: ['', 'email'],
    website: [null, 'url'],
    price: [0, 'text'],
    sold: [false, 'checkbox'],
    seen: [new Date(0), 'datetime-local'],
    listed_at: [null, 'datetime-local'],
    built_on: ['2025-03-09', 'date'],
  }
  const values = Object.fromEntries(Object.entries(expected).map(([name, [value]]) => [name, value]))
  const html = await formHtml(t, { record: { id: 1, created_at: new Date(), owner: { id: 2 }, ...values } })
  for (const [name, [, kind]] of Object.entries(expected)) assert.equal(kindOf(html, name), kind, name)
  assert.equal(withClass(html, 'mr-field').length, Object.keys(expected).length)
})

test('as= overrides it', async (t) => {
  const kinds = { checkboxes: 'checkbox', number: 'text' }
  const all =
    'text,textarea,email,url,tel,password,number,checkbox,date,datetime-local,time,select,radio,checkboxes,multiple select,file,hidden'.split(
      ',',
    )
  const html = await formHtml(t, {
    fields: (f) => all.map((as) => <f.Input name={as} as={as} collection={['x']} />),
  })
  for (const as of all) assert.equal(kindOf(html, as), kinds[as] ?? as)
})

test('required, lengths, ranges and defaults come from the schema, and props win', async (t) => {
  const schema = z.object({
    title: z.string().min(3).max(80),
    note: z.string(),
    floor: z.int().min(-1).max(9).default(2),
    price: z.number().multipleOf(0.01).min(0),
    area: z.number().optional(),
    photo: z.file().mime(['image/png', 'image/webp']),
    city: z.string().min(1).max(9),
  })
  const fields = (f) => [
    <f.Inputs except={['city', 'floor', 'price']} />,
    <f.Input name="floor" type="number" />,
    <f.Input name="price" type="number" />,
    <f.Input name="city" required={false} maxLength={5} class="wide" />,
  ]
  const html = await formHtml(t, { schema, fields })
  const limits = (name) => {
    const { tag, text, type, id, name: _, class: __, ...rest } = control(html, name)
    return rest
  }
  assert.deepEqual(limits('title'), { required: '', minlength: '3', maxlength: '80' })
  assert.deepEqual(limits('note'), {})
  assert.deepEqual(limits('floor'), { value: '2', min: '-1', max: '9' })
  assert.deepEqual(limits('price'), { required: '', min: '0', step: '0.01' })
  assert.deepEqual(limits('area'), { 'data-mr-number': '..' })
  assert.deepEqual(limits('photo'), { required: '', accept: 'image/png,image/webp' })
  assert.deepEqual(
    [limits('city'), control(html, 'city').class],
    [{ minlength: '1', maxlength: '5' }, 'mr-control wide'],
  )
})

test('a password is never shown, and a saved record need not be given one again', async (t) => {
  const schema = z.object({ password: z.string().min(12) })
  const app = await formApp(t, { schema, record: { id: 1, password: 'stored secret' } })
  const edit = await app.inject('/properties/1/edit')
  const again = await app.inject(
    form('/properties/1', { _method: 'patch', 'property[password]': 'my secret' }),
  )
  assert.equal(again.statusCode, 422)
  assert.doesNotMatch(edit.body + again.body, /secret/)
  assert.equal(control(edit.body, 'password').required, undefined)
})

test("labels, hints, placeholders and choice names are the resource's texts, and stay text", async (t) => {
  const properties = {
    label_kind: 'Not this',
    crud: { label_kind: 'Kind <of> home' },
    hint_kind: 'A & B',
    placeholder_kind: 'Choose "one"',
    choice_kind_flat: 'Flat <b>',
  }
  const schema = z.object({ kind: z.enum(['flat', 'town_house', 'B2B']) })
  const html = await formHtml(t, { schema, locales: { en: { properties } } })
  assert.deepEqual([text(html, 'label'), text(html, 'p')], ['Kind <of> home', 'A & B'])
  assert.equal(control(html, 'kind')['aria-describedby'], elements(html, 'p')[0].id)
  assert.deepEqual(options(html), [
    ['', 'Choose "one"'],
    ['flat', 'Flat <b>'],
    ['town_house', 'Town house'],
    ['B2B', 'B2B'],
  ])
})

test('a select has exactly the options selected that are its value: 0, false, null or several', async (t) => {
  const cases = [
    [0, [0, 1], ['0']],
    [false, [true, false], ['false']],
    [null, [0, false], ['']],
    ['', [0, 1], ['']],
    [
      [0, 2],
      [0, 1, 2],
      ['0', '2'],
    ],
    [[], [0, 1], []],
  ]
  for (const [value, collection, expected] of cases) {
    const fields = (f) => <f.Input name="x" as="select" collection={collection} />
    assert.deepEqual(chosen(await formHtml(t, { record: { x: value }, fields })), expected)
  }
})

test('a collection takes values, records and { value, label }, also from the form', async (t) => {
  const users = new Set([
    { id: 1, name: 'Ann' },
    { id: 2, toString: () => 'Bo' },
    { value: 3, label: 'Cy' },
    4,
  ])
  const schema = z.object({ owner_id: z.int() })
  const html = await formHtml(t, {
    schema,
    record: { owner_id: 2 },
    form: { collections: { owner_id: users } },
  })
  assert.equal(text(html, 'label'), 'Owner')
  assert.deepEqual(options(html), [
    ['1', 'Ann'],
    ['2', 'Bo'],
    ['3', 'Cy'],
    ['4', '4'],
  ])
  assert.deepEqual(chosen(html), ['2'])
})

test('a saved value that is no longer a choice stays selected, so that saving does not change it', async (t) => {
  const fields = (f) => [
    <f.Input name="owner_id" collection={[1, 2]} />,
    <f.Input name="tags" collection={['a']} />,
  ]
  const html = await formHtml(t, { record: { id: 1, owner_id: 9, tags: ['a', 'old'] }, fields })
  assert.deepEqual(chosen(html), ['9', 'a', 'old'])
})

test('an error of an association marks the control of its foreign key, and keeps its own text', async (t) => {
  const errors = { owner: [{ code: 'gone', message: 'is gone' }], agent: ['is away'], buyer: ['is broke'] }
  const html = await formHtml(t, {
    schema: z.object({ owner_id: z.int(), agentId: z.int(), buyer_id: z.int(), buyer: z.string() }),
    record: { id: 1, errors },
    locales: { en: { resources: { error_owner_gone: 'has left' } } },
  })
  const invalid = elements(html, 'input').flatMap((input) => (input['aria-invalid'] ? input.name : []))
  assert.deepEqual(invalid, ['property[owner_id]', 'property[agentId]', 'property[buyer]'])
  assert.match(html, /<a href="#property_owner_id"[^>]*>Owner has left</)
})

test('an error of an entry of a list is shown on the list', async (t) => {
  const app = await formApp(t, { schema: z.object({ tags: z.array(z.string().max(3)) }) })
  const { body } = await app.inject(
    form('/properties', [
      ['property[tags][]', 'ok'],
      ['property[tags][]', 'too long'],
    ]),
  )
  assert.deepEqual(
    withClass(body, 'mr-control').map((input) => input.value),
    ['ok', 'too long', undefined],
  )
  assert.deepEqual(
    elements(body, 'a').map((link) => link.text),
    ['Tags must have at most 3 characters'],
  )
})

test('f.Inputs takes only, in that order, and except', async (t) => {
  const schema = z.object({ a: z.string(), b: z.string(), c: z.string() })
  const html = await formHtml(t, {
    schema,
    fields: (f) => [<f.Inputs only={['c', 'a']} />, <f.Inputs except={['a']} />],
  })
  assert.deepEqual(
    elements(html, 'label').map((label) => label.for),
    ['property_c', 'property_a', 'property_b', 'property_c-2'],
  )
})

test('a style object is written as Preact writes it, custom properties as they are', async (t) => {
  const style = { maxWidth: '4em', '--brandColor': 'red', WebkitAppearance: 'none' }
  const html = await formHtml(t, { fields: (f) => <f.Input name="title" style={style} /> })
  assert.equal(control(html, 'title').style, 'max-width:4em;--brandColor:red;-webkit-appearance:none')
})
