import assert from 'node:assert/strict'
import fc from 'fast-check'
import { z } from 'zod'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { formApp } from '../views-runtime/forms/form-app.js'

// Browsers cannot send a NUL or a lone CR, and an empty text is null wherever null is allowed.
const awkward = fc.constantFrom(
  ' ',
  '\n',
  '\t',
  '"',
  '&amp;',
  '<',
  '</textarea>',
  '<!--mr-errors-->',
  '$&',
  '__row1__',
  '0',
  'é',
  '🏠',
)
const text = fc.string({ unit: fc.oneof(awkward, fc.string({ minLength: 1, maxLength: 1 })), maxLength: 6 })
const filled = text.filter((value) => value !== '')
const moment = fc.date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true })
const day = moment.map((date) => date.toISOString().slice(0, 10))
const decimal = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
  fc.integer({ min: -9999, max: 9999 }).map((number) => number / 1000),
)
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 3 })
const record = (fields) => fc.record(fields, { noNullPrototype: true })

const fields = {
  title: [z.string(), text],
  description: [z.string().nullable(), orNull(filled)],
  email: [z.string(), fc.oneof(fc.emailAddress(), text)],
  website: [z.string(), fc.oneof(fc.webUrl(), text)],
  floor: [z.int().nullable(), orNull(fc.maxSafeInteger())],
  area: [z.number(), decimal],
  cents: [z.bigint(), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n })],
  sold: [z.boolean(), fc.boolean()],
  checked: [z.boolean().nullable(), orNull(fc.boolean())],
  kind: [z.enum(['flat', '$0.99', 'a "b"']), fc.constantFrom('flat', '$0.99', 'a "b"')],
  stars: [z.literal([0, 1, 2]).nullable(), fc.constantFrom(0, 1, 2, null)],
  amenities: [z.array(z.enum(['pool', 'lift', 'sauna'])), fc.subarray(['pool', 'lift', 'sauna'])],
  tags: [z.array(z.string()), fc.array(filled, { maxLength: 3 })],
  sizes: [z.array(z.number()), fc.array(decimal, { maxLength: 3 })],
  listed_at: [z.date().nullable(), orNull(moment)],
  built_on: [
    z.date(),
    fc.oneof(
      moment,
      day.map((each) => new Date(each)),
      day.map((each) => new Date(`${each}T00:00`)),
    ),
  ],
  seen_at: [
    z.iso.datetime({ offset: true }),
    moment.map((date) => date.toISOString().replace('Z', '+05:30')),
  ],
  free_from: [z.iso.date(), day],
  opens: [
    z.iso.time(),
    fc.tuple(moment, fc.constantFrom(16, 19, 23)).map(([date, end]) => date.toISOString().slice(11, end)),
  ],
  address: [
    z.object({ street: z.string().min(1), main: z.boolean() }).nullable(),
    orNull(record({ street: filled, main: fc.boolean() })),
  ],
  rooms: [
    z.array(z.object({ name: z.string(), windows: z.array(z.object({ width: z.number() })) })),
    fc.uniqueArray(
      record({ id: fc.nat(), name: text, windows: fc.array(record({ width: decimal }), { maxLength: 2 }) }),
      {
        selector: (room) => room.id,
        maxLength: 2,
      },
    ),
  ],
}

const column = (index) =>
  Object.fromEntries(Object.entries(fields).map(([name, pair]) => [name, pair[index]]))

for (const [locale, zone] of [
  ['en', 'America/Los_Angeles'],
  ['de', 'Pacific/Auckland'],
]) {
  browserTest(
    `a record's form, submitted untouched, gives the same record: in ${locale}, on a server in ${zone}`,
    async (page, t) => {
      process.env.TZ = zone
      const app = await formApp(t, { schema: z.object(column(0)), locale: () => locale })
      const url = `${await listen(app)}/properties/1/edit`
      const property = fc.asyncProperty(record(column(1)), async (values) => {
        app.state.record = { id: 1, ...values }
        await page.goto(url)
        const blocking = await page
          .locator(':is(input, select, textarea):invalid')
          .evaluateAll((all) => all.map((each) => each.outerHTML))
        assert.deepEqual(blocking, [])
        await page.evaluate('document.forms[0].requestSubmit()')
        assert.equal(await page.locator('h1, [role=alert]').textContent(), 'Saved')
        assert.deepEqual(app.state.saved.pop(), values)
      })
      await fc.assert(property, { seed: 4, numRuns: 15, endOnFailure: true })
    },
    { timezoneId: 'Asia/Kolkata' },
  )
}
