import assert from 'node:assert/strict'
import { test } from 'node:test'
import { useR } from 'magic-resource'
import { z } from 'zod'
import { form } from '../../support/app.js'
import { elements } from '../../support/html.js'
import { control, formApp, formHtml, withClass } from './form-app.js'

const schema = z.object({ rooms: z.array(z.object({ name: z.string().min(2) })) })
const record = {
  id: 1,
  rooms: [
    { id: 11, name: 'Hall' },
    { id: 12, name: 'Bath' },
  ],
}
const sent = (html) =>
  elements(html, 'input').flatMap(({ name, value }) => (name.includes('][') ? [[name, value]] : []))
const patch = (fields) => form('/properties/1', { _method: 'patch', ...fields })

test('each row sends its id, is the current subject, and has the texts of its own resource', async (t) => {
  const Where = () => <i>{`${useR().resourceName} ${useR().resource.name}`}</i>
  const html = await formHtml(t, {
    record,
    locales: { en: { rooms: { label_name: 'Room name', button_add_row: 'Add a room' } } },
    fields: (f) => <f.FieldsFor name="rooms">{(ff) => [<ff.Input name="name" />, <Where />]}</f.FieldsFor>,
  })
  assert.deepEqual(
    sent(html).filter(([name]) => !name.endsWith('[_shown]')),
    [
      ['property[rooms][0][id]', '11'],
      ['property[rooms][0][name]', 'Hall'],
      ['property[rooms][1][id]', '12'],
      ['property[rooms][1][name]', 'Bath'],
    ],
  )
  assert.deepEqual(
    elements(html, 'i').map((each) => each.text),
    ['rooms Hall', 'rooms Bath'],
  )
  assert.deepEqual(
    [elements(html, 'label')[0].text, withClass(html, 'mr-add-row')[0].text],
    ['Room name', 'Add a room'],
  )
})

test('after an invalid submit the rows are as they were sent, with each error on its row', async (t) => {
  const app = await formApp(t, { schema, record })
  const { body } = await app.inject(
    patch({
      'property[rooms][0][id]': '11',
      'property[rooms][0][_destroy]': '1',
      'property[rooms][1][id]': '12',
      'property[rooms][1][name]': 'Shower',
      'property[rooms][1734700000000][name]': 'x',
    }),
  )
  assert.deepEqual(sent(body), [
    ['property[rooms][0][id]', '11'],
    ['property[rooms][0][_destroy]', '1'],
    ['property[rooms][1][id]', '12'],
    ['property[rooms][1][name]', 'Shower'],
    ['property[rooms][2][name]', 'x'],
  ])
  assert.deepEqual(
    elements(body, 'a').map(({ href, text }) => [href, text]),
    [[`#${control(body, 'rooms][2][name').id}`, 'Rooms 2: Name must have at least 2 characters']],
  )
})

test("another parent's row and an unlisted field are never written, and the form can be sent again", async (t) => {
  const app = await formApp(t, { schema, record: { id: 1, rooms: [] } })
  const refused = await app.inject(
    patch({ 'property[rooms][0][id]': '99', 'property[rooms][0][name]': 'Mine' }),
  )
  assert.deepEqual([refused.statusCode, app.state.saved], [422, []])
  assert.match(withClass(refused.body, 'mr-error')[0].text, /does not belong here/)

  await app.inject(
    patch({
      ...Object.fromEntries(sent(refused.body)),
      'property[rooms][0][property_id]': '2',
      'property[admin]': '1',
    }),
  )
  assert.deepEqual(app.state.saved, [{ rooms: [{ name: 'Mine' }] }])
})

test('blank rows make up the minimum, and the buttons can be left out', async (t) => {
  const fields = (f) => (
    <f.FieldsFor name="rooms" min={2} add={false} remove={false} build={() => ({ name: 'New' })}>
      {(ff) => <ff.Input name="name" />}
    </f.FieldsFor>
  )
  const html = await formHtml(t, { fields })
  assert.deepEqual(
    sent(html).map(([, value]) => value),
    ['New', 'New'],
  )
  assert.doesNotMatch(html, /<(button|template|script)/)
})

test('a nested object has a group of fields, and an optional one can be left empty', async (t) => {
  const address = z.object({ street: z.string().min(1), verified: z.boolean() }).nullable()
  const app = await formApp(t, { schema: z.object({ address }) })
  const { body } = await app.inject('/properties/new')
  assert.equal(control(body, 'address][street').required, undefined)
  const submit = (street, verified) =>
    app.inject(
      form('/properties', { 'property[address][street]': street, 'property[address][verified]': verified }),
    )
  await submit('', '0')
  await submit('Ring 1', '0')
  assert.deepEqual(app.state.saved, [{ address: null }, { address: { street: 'Ring 1', verified: false } }])
  assert.equal(elements((await submit('', '1')).body, 'a')[0].text, 'Address: Street must be filled in')
})

test('the form of a recursive schema ends, and goes as deep as the record', async (t) => {
  const node = z.object({
    name: z.string(),
    get parent() {
      return node.optional()
    },
    get parts() {
      return z.array(node)
    },
  })
  const deep = ['e', 'd', 'c', 'b', 'a'].reduce((part, name) => ({ name, parts: [part] }), {
    name: 'f',
    parts: [],
  } as object)
  const html = await formHtml(t, { schema: node, record: deep })
  assert.equal(control(html, `${'parts][0]['.repeat(5)}name`).value, 'f')
})

test('every row offers all of a collection that is an iterator', async (t) => {
  const html = await formHtml(t, {
    record,
    form: { collections: { kind: new Set(['wet', 'dry']).values() } },
    fields: (f) => <f.FieldsFor name="rooms">{(ff) => <ff.Input name="kind" />}</f.FieldsFor>,
  })
  assert.deepEqual(
    elements(html, 'select').map(({ text }) => text),
    ['wetdry', 'wetdry'],
  )
})
