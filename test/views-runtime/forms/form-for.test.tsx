import assert from 'node:assert/strict'
import { test } from 'node:test'
import cookie from '@fastify/cookie'
import csrf from '@fastify/csrf-protection'
import { R, useR } from 'magic-resource'
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import { z } from 'zod'
import { form } from '../../support/app.js'
import { elements, text } from '../../support/html.js'
import { control, formApp, formHtml, withClass } from './form-app.js'

const schema = z.object({ title: z.string().min(3), price: z.number().nullable() })
const record = { id: 1, title: 'Loft', price: 900 }
const title = (f) => <f.Input name="title" />
const hidden = (html, name) => elements(html, 'input').findLast((input) => input.name === name)?.value

test('save creates a new record and updates a saved one, and the button says which', async (t) => {
  const created = await formHtml(t, { schema })
  assert.deepEqual(
    [elements(created, 'form')[0].action, hidden(created, '_method')],
    ['/properties', undefined],
  )
  assert.equal(text(created, 'button'), 'Create')

  const updated = await formHtml(t, { schema, record })
  const [{ action, method, enctype }] = elements(updated, 'form')
  assert.deepEqual(
    [action, method, enctype, hidden(updated, '_method')],
    ['/properties/1', 'post', undefined, 'patch'],
  )
  assert.equal(text(updated, 'button'), 'Save')
  assert.equal(elements(updated, 'script')[0].type, 'module')
})

test('a form leads to any action, takes params, and passes further props on', async (t) => {
  const html = await formHtml(t, {
    record,
    form: { to: 'publish', params: { notify: 'a&b' }, id: 'quick', class: 'wide', 'data-turbo': false },
    fields: (f) => [title(f), <f.Submit name="mode" value="now" />],
    locales: { en: { properties: { button_publish: 'Go live' } } },
  })
  const [tag] = elements(html, 'form')
  assert.deepEqual(
    [tag.action, tag.class, tag['data-turbo']],
    ['/properties/1/publish?notify=a%26b', 'mr-form wide', 'false'],
  )
  assert.equal(control(html, 'title').id, 'quick_title')
  assert.deepEqual([text(html, 'button'), elements(html, 'button')[0].name], ['Go live', 'mode'])
})

test("a form's record is the current subject in it, and the app's own contexts reach into it", async (t) => {
  class Property {
    id = 7
    title = 'Barn'
  }
  const Theme = createContext('light')
  const Probe = () => `${useR().resource.title} ${useContext(Theme)}`
  const html = await formHtml(t, {
    record,
    views: {
      'properties/_attrs': ({ f, resource }) => (
        <f.Input name="title" label={<Probe />} hint={resource.title} />
      ),
    },
    page: () => (
      <Theme.Provider value="dark">
        <R.FormFor of={new Property()} to="properties#save">
          {(f) => useR().render('attrs', f)}
        </R.FormFor>
      </Theme.Provider>
    ),
  })
  assert.equal(elements(html, 'form')[0].action, '/properties/7')
  assert.deepEqual([text(html, 'label'), text(html, 'p')], ['Barn dark', 'Barn'])
})

test('a class as the subject gives a form for a new record of it', async (t) => {
  class Property {
    title = 'Untitled'
  }
  const html = await formHtml(t, { record, fields: title, form: { of: Property, to: 'properties#save' } })
  assert.deepEqual(
    [elements(html, 'form')[0].action, control(html, 'title').value],
    ['/properties', 'Untitled'],
  )
})

test('a file input makes the form multipart, also from a partial or a row that is yet to be added', async (t) => {
  const html = await formHtml(t, {
    views: { 'photos/_attrs': ({ f }) => <f.Input name="image" as="file" /> },
    fields: (f) => <f.FieldsFor name="photos">{(ff) => <R.Render view="attrs" f={ff} />}</f.FieldsFor>,
  })
  assert.equal(elements(html, 'form')[0].enctype, 'multipart/form-data')
})

test("a form carries the token of the app's @fastify/csrf-protection, but a GET form does not", async (t) => {
  const setUp = { before: (app) => app.register(cookie).register(csrf) }
  assert.match(hidden(await formHtml(t, { schema, setUp }), '_csrf'), /^\S{20,}$/)
  assert.equal(hidden(await formHtml(t, { schema, setUp, form: { to: 'index' } }), '_csrf'), undefined)
})

test('an invalid submit shows what was typed, with each error on its field and in the summary', async (t) => {
  const app = await formApp(t, { schema, record })
  const fields = { _method: 'patch', 'property[title]': '<"', 'property[price]': '12abc' }
  const { statusCode, body } = await app.inject(form('/properties/1', fields))
  assert.equal(statusCode, 422)
  const price = control(body, 'price')
  assert.deepEqual([control(body, 'title').value, price.value, price.type], ['<"', '12abc', 'text'])
  assert.deepEqual([price['aria-invalid'], price['aria-describedby']], ['true', 'property_price-error'])
  assert.deepEqual(
    withClass(body, 'mr-error').map(({ id, text }) => [id, text]),
    [
      ['property_title-error', 'must have at least 3 characters'],
      ['property_price-error', 'is not a number'],
    ],
  )
  assert.deepEqual(
    elements(body, 'a').map(({ href, text }) => [href, text]),
    [
      ['#property_title', 'Title must have at least 3 characters'],
      ['#property_price', 'Price is not a number'],
    ],
  )
})

test("an error is the resource's text for its field and code, then for its code, in the request's language", async (t) => {
  const locales = {
    de: { properties: { label_title: 'Titel', error_title_too_short: 'braucht {{count}} Zeichen' } },
  }
  const app = await formApp(t, { schema, locales })
  const fields = { 'property[title]': 'x', 'property[price]': 'x' }
  const { body } = await app.inject(form('/properties', fields, { 'accept-language': 'de' }))
  assert.deepEqual(
    elements(body, 'li').map((item) => item.text),
    ['Titel braucht 3 Zeichen', 'Price ist keine Zahl'],
  )
})

test("errors= adds to the record's errors, and those that no field shows are never lost", async (t) => {
  const html = await formHtml(t, {
    record: { ...record, errors: { title: ['is taken'] } },
    form: { errors: { title: ['is <odd>'], '': ['Try later.'], owner_id: ['Pick one'] } },
    fields: title,
  })
  assert.equal(withClass(html, 'mr-error')[0].text, 'is taken, is <odd>')
  assert.deepEqual(
    elements(html, 'li').map((item) => item.text),
    ['Try later.', 'Owner: Pick one'],
  )
  assert.equal(control(html, 'title').value, 'Loft')
})

test('of two forms on a page, only the one with errors shows what was typed', async (t) => {
  const page = () => [
    <R.FormFor to="save">{title}</R.FormFor>,
    <R.FormFor of={{ id: 2, title: 'Barn' }} to="properties#save">
      {title}
    </R.FormFor>,
  ]
  const app = await formApp(t, { schema, page })
  const { body } = await app.inject(form('/properties', { 'property[title]': 'x' }))
  assert.deepEqual(
    withClass(body, 'mr-control').map((input) => input.value),
    ['x', 'Barn'],
  )
})

test('a body of any shape gives the form again', async (t) => {
  const rows = z.array(z.object({ name: z.string() }))
  const app = await formApp(t, { schema: schema.extend({ tags: z.array(z.string()), rooms: rows }) })
  for (const odd of [{ a: { b: 1 } }, [[{}]], null, 7, true, [null, 'x']]) {
    for (const property of [odd, { title: odd, price: odd, tags: odd, rooms: odd }]) {
      const { statusCode, body } = await app.inject({
        method: 'POST',
        url: '/properties',
        payload: { property },
      })
      assert.equal(statusCode, 422)
      assert.doesNotMatch(body, /\[object|undefined/)
    }
  }
})

test('the version that the user saw is kept through other errors, and renewed after a conflict', async (t) => {
  const versioned = { ...record, lock_version: 5 }
  assert.equal(hidden(await formHtml(t, { schema, record: versioned }), 'property[lock_version]'), '5')
  const sent = form('/properties/1', {
    _method: 'patch',
    'property[title]': 'x',
    'property[lock_version]': '4',
  })
  const invalid = await (await formApp(t, { schema, record: versioned })).inject(sent)
  assert.equal(hidden(invalid.body, 'property[lock_version]'), '4')

  const errors = { '': [{ code: 'stale', message: 'stale' }] }
  const stale = await (await formApp(t, { schema, record: versioned, form: { errors } })).inject(sent)
  assert.equal(hidden(stale.body, 'property[lock_version]'), '5')
  assert.match(text(stale.body, 'li'), /^Someone else has changed this/)
})

test('the default type gives bare controls, which f.Label, f.Hint and f.Error are wired to', async (t) => {
  const html = await formHtml(t, {
    record: { ...record, errors: { title: ['is taken'] } },
    defaultFormType: 'default',
    locales: { en: { properties: { hint_title: 'Short' } } },
    fields: (f) => [<f.Label name="title" />, title(f), <f.Hint name="title" />, <f.Error name="title" />],
  })
  const inForm = elements(html.slice(html.indexOf('<label')), '*')
    .slice(3)
    .filter(({ type }) => type !== 'hidden')
  assert.deepEqual(
    inForm.map((each) => [each.tag, each.for ?? each.id, each.text]),
    [
      ['label', 'property_title', 'Title'],
      ['input', 'property_title', ''],
      ['p', 'property_title-hint', 'Short'],
      ['p', 'property_title-error', 'is taken'],
    ],
  )
  assert.equal(inForm[1]['aria-describedby'], 'property_title-hint property_title-error')
})

test("an app's form type arranges the parts of each field", async (t) => {
  const Field = ({ name, required, label, control }) => (
    <section data-name={name}>
      {control}
      {label}
      {required && '*'}
    </section>
  )
  const html = await formHtml(t, { schema, formTypes: { floating: { Field } }, form: { type: 'floating' } })
  assert.deepEqual(
    elements(html, 'section').map((each) => [each['data-name'], each.text]),
    [
      ['title', 'Title*'],
      ['price', 'Price'],
    ],
  )
})

test('a mistake in a form is an error that says what to write', async (t) => {
  const mistakes = [
    [{ form: { type: 'simpel' } }, /no form type "simpel".*Did you mean "simple"/],
    [{ fields: <p /> }, /must be a function that gets the builder/],
    [
      { fields: (f) => <f.Input name="title" as="textaera" /> },
      /"title" in a form of properties.*Did you mean "textarea"/,
    ],
    [{ fields: (f) => <f.Input name="title" as="radio" /> }, /has no choices. Pass a collection/],
    [
      { fields: (f) => <f.Input name="title" collection={[['A', 1]]} /> },
      /Write a value, a record with an id, or/,
    ],
    [{ fields: (f) => <f.Input name="rooms[0]" /> }, /use <f.FieldsFor>/],
    [{ fields: (f) => <f.Input name="address" /> }, /Write <f.FieldsFor name="address">/],
    [{ fields: (f) => <f.FieldsFor name="title">{title}</f.FieldsFor> }, /holds no record/],
  ] as const
  for (const [options, message] of mistakes) {
    await assert.rejects(formHtml(t, { record: { ...record, address: {} }, ...options }), message)
  }
})
