import assert from 'node:assert/strict'
import { test } from 'node:test'
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate'
import readWorkbook from 'read-excel-file/node'
import writeWorkbook from 'write-excel-file/node'
import { z } from 'zod'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { priceList } from '../../support/price-list.js'

const day = (text) => ({ value: new Date(text), format: 'dd.mm.yyyy' })
const workbook = (rows) => writeWorkbook(rows).toBuffer()

/** A workbook with some of its XML files rewritten. */
async function altered(rows, changes) {
  const files = unzipSync(await workbook(rows))
  for (const [name, change] of Object.entries(changes)) files[name] = strToU8(change(strFromU8(files[name])))
  return zipSync(files)
}
const sheetFile = 'xl/worksheets/sheet1.xml'

const clean = `sku,name,price,stock,active,status,available_on,category
007,Käse – mild,1200.5,1200,true,for_sale,2027-03-14,Cheese
A2,"Tea, ""green""",0.25,3,false,draft,2027-01-02,Tea
`
const german = `Bezeichnung;ARTIKELNUMMER;Preis (EUR);Bestand;Aktiv;Status;Lieferbar ab;Warengruppe
Käse – mild;007;1.200,50;1.200;ja;Im Verkauf;14.03.2027;cheese

"Tea, ""green""";A2;0,25;3;FALSCH;entwurf;02.01.2027;1
;;;;;;;
`
const american = `SKU\tName\tPrice\tStock\tActive\tStatus\tAvailable on\tCategory ID
007\tKäse – mild\t1,200.50\t1,200\tYes\tFor sale\t3/14/2027\t2
 A2 \tTea, "green"\t.25\t3\tnon\tDraft\t1/2/2027\t#1`

test('a file gives the same rows however it was saved', async (t) => {
  const { send } = await priceList(openSqlite(t), t)
  const fieldsIn = async (file) => {
    const { status, changes, ...rest } = await send(file)
    assert.equal(status, 200, JSON.stringify(rest))
    const value = ([name, { after }]) => [name, name === 'price' ? Number(after) : after]
    return changes.map(({ fields }) => Object.fromEntries(Object.entries(fields).map(value)))
  }
  const expected = await fieldsIn(clean)
  assert.deepEqual(expected[0], {
    sku: '007',
    name: 'Käse – mild',
    price: 1200.5,
    stock: '1200',
    active: 'Yes',
    status: 'For sale',
    available_on: '2027-03-14',
    category_id: 'Cheese',
  })
  const utf16 = Buffer.from(`\uFEFF${american}`, 'utf16le')
  const files = {
    german,
    american,
    utf16,
    'UTF-16, big-endian': Buffer.from(utf16).swap16(),
    'UTF-16 without a mark': utf16.subarray(2),
    'Windows-1252': Buffer.from(german.replace('–', '\x96').replaceAll('\n', '\r\n'), 'latin1'),
    'a mark and old line ends': `\uFEFF${clean.replaceAll('\n', '\r')}`,
    'a title': `Preisliste, März 2027\nStand: 1.3.2027, 12:00, Lager\n\n${german}`,
    'decomposed accents': clean.normalize('NFD'),
    'a currency format': german.replace('1.200,50', '1.200,50 €'),
    'line breaks in the title and the header': `"Preisliste\nMärz"\n${german.replace('Bezeichnung', '"Bezeichnung\n(lang)"')}`,
    'zeros kept by a formula': clean.replace('007', '="007"'),
    'a separator line': `sep=;\n${german}`,
    'names of months': clean.replace('2027-03-14', '14. März 2027').replace('2027-01-02', '"Jan 2, 2027"'),
    'a workbook with two sheets': await writeWorkbook([
      { sheet: 'Notes', data: [['Read this'], ['first']] },
      {
        sheet: 'Prices',
        data: [
          ['Price list'],
          [],
          [null, ...clean.split('\n')[0].split(',')],
          [
            null,
            '007',
            'Käse – mild',
            1200.5000000000002,
            1200,
            true,
            'for_sale',
            day('2027-03-14'),
            'Cheese',
          ],
          [null, 'A2', 'Tea, "green"', 0.25, '3', false, 'draft', '2027-01-02', 1],
        ],
      },
    ]).toBuffer(),
  }
  for (const [name, file] of Object.entries(files)) assert.deepEqual(await fieldsIn(file), expected, name)
})

test('errors have the row numbers that a spreadsheet shows', async (t) => {
  const { send } = await priceList(openSqlite(t), t)
  const text =
    'sep=;\nTitle\n\nsku;name;stock\nA;"two\nlines";1\n\n\nB;Bad;x\nA;Again;1\nC;One;2;more\nD;"open;1\n'
  const { status, rowErrors } = await send(text)
  assert.equal(status, 422)
  const broken = { '': ['This row does not fit the columns. Check its quotation marks and separators.'] }
  assert.deepEqual(rowErrors, [
    { row: 7, errors: { stock: ['is not a number'] } },
    { row: 8, errors: { sku: ['is the same as in row 4'] } },
    { row: 9, errors: broken },
    { row: 10, errors: broken },
  ])
  const book = await send(await workbook([['Title'], [], ['sku', 'name', 'stock'], [], ['A', 'Bad', -1]]))
  assert.deepEqual(book.rowErrors, [{ row: 5, errors: { stock: ['must be at least 0'] } }])
})

test('where all the values of a column leave doubt, it asks and writes nothing', async (t) => {
  const { write, stored } = await priceList(openSqlite(t), t)
  const file = 'sku;name;price;available_on\nA;Tea;1.200;1/2/2027\nB;Pot;5;3/3/2027'
  const { status, imported, questions } = await write(file)
  assert.deepEqual([status, imported], [422, false])
  assert.deepEqual(questions, [
    { column: 'C', header: 'price', text: '1.200', formats: { point: '1.200', comma: '1200' } },
    {
      column: 'D',
      header: 'available_on',
      text: '1/2/2027',
      formats: { dmy: '2027-02-01', mdy: '2027-01-02' },
    },
  ])
  assert.equal((await write(file, { 'formats[C]': 'comma' })).questions.length, 1)
  assert.deepEqual(await stored('sku'), [])
  await write(file, { 'formats[C]': 'comma', 'formats[D]': 'dmy' })
  assert.deepEqual(await stored('price', 'available_on'), [
    [1200, '2027-02-01'],
    [5, '2027-03-03'],
  ])
  const century = await write('sku;available_on\nA;14.03.98')
  assert.deepEqual(century.questions[0].formats, { dmy: '2098-03-14', 'dmy-past': '1998-03-14' })
  const mixed = await write('sku;name;price\nC;x;1,5\nD;x;2,5\nE;x;3.5')
  assert.deepEqual(mixed.rowErrors, [{ row: 4, errors: { price: ['is not a number'] } }])
})

test('a barcode that Excel has rounded is refused', async (t) => {
  const { send } = await priceList(openSqlite(t), t)
  assert.deepEqual((await send('sku;name\n4,00638E+12;Tea')).rowErrors, [
    { row: 2, errors: { sku: ['is not valid'] } },
  ])
})

test('a formula gives its result, and one without a result clears no field', async (t) => {
  const { send } = await priceList(openSqlite(t), t)
  const rows = [['sku', 'name', 'price'], ...['A', 'B', 'C'].map((sku, index) => [sku, 'Tea', 101 + index])]
  const file = await altered(rows, {
    [sheetFile]: (xml) =>
      xml
        .replace('<v>101</v>', '<f>1+1</f><v>2</v>')
        .replace('><v>102</v>', ' t="e"><f>1/0</f><v>#DIV/0!</v>')
        .replace('<v>103</v>', '<f>A1</f><v></v>'),
  })
  const { changes, rowErrors } = await send(file)
  assert.equal(changes[0].fields.price.after, '2')
  const errors = { price: ['holds a formula without a result'] }
  assert.deepEqual(rowErrors, [
    { row: 3, errors },
    { row: 4, errors },
  ])
})

test('dates are right in the 1904 system, and times are in the zone of the request or of the header', async (t) => {
  const { write, stored } = await priceList(openSqlite(t), t)
  for (const flag of ['1', 'true']) {
    const rows = [
      ['sku', 'name', 'available_on'],
      [flag, 'Tea', day('2023-03-13')],
    ]
    const from1904 = (xml) => xml.replace(/<workbookPr ?\/>|(?=<sheets>)/, `<workbookPr date1904="${flag}"/>`)
    await write(await altered(rows, { 'xl/workbook.xml': from1904 }))
  }
  assert.deepEqual(await stored('available_on'), ['2027-03-14', '2027-03-14'])
  const berlin = { 'x-zone': 'Europe/Berlin' }
  await write(
    await workbook([
      ['sku', 'checked_at'],
      ['1', day('2027-07-01T14:10:07Z')],
    ]),
    {},
    berlin,
  )
  await write('sku,Checked at (Asia/Tokyo)\ntrue,7/14/2027 2:30 PM', {}, berlin)
  assert.deepEqual(await stored('checked_at'), [
    new Date('2027-07-01T12:10:07Z'),
    new Date('2027-07-14T05:30Z'),
  ])
})

test('a file that is no spreadsheet, or is past a limit, gets a message that says so', async (t) => {
  const { send } = await priceList(openSqlite(t), t)
  const rows = [['sku'], ['A']]
  const bomb = Buffer.from(zipSync({ [sheetFile]: new Uint8Array(101 * 2 ** 20) }, { level: 1 }))
  // The sizes that it states are false.
  bomb.writeUInt32LE(10, 22)
  const cases = [
    [undefined, /must be filled in/],
    ['', /has no rows/],
    ['sku,name\n', /has no rows/],
    [Buffer.from('d0cf11e0a1b11ae100000000', 'hex'), /Save it as .xlsx or CSV/],
    [Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /cannot be read as a spreadsheet/],
    ['<html><table><tr><td>sku\n<tr><td>A', /cannot be read as a spreadsheet/],
    [zipSync({ 'word/document.xml': strToU8('<a/>') }), /cannot be read as a spreadsheet/],
    [(await workbook(rows)).subarray(0, 900), /cannot be read as a spreadsheet/],
    [`sku\n${'A\n'.repeat(50_001)}`, /limits are 50000 rows/],
    [`sku${','.repeat(600)}\nA`, /500 columns/],
    [Buffer.alloc(10 * 2 ** 20 + 1, 'a'), /must not be larger than 10/],
    [bomb, /100 MB unpacked/],
    [
      await altered(rows, {
        [sheetFile]: (xml) => xml.replace('"A2"', '"XFD1048576"').replace('r="2"', 'r="1048576"'),
      }),
      /too large/,
    ],
  ]
  for (const [file, message] of cases) {
    const { status, errors } = await send(file)
    assert.equal(status, 422)
    assert.match(errors.file[0], message)
  }
})

async function awkwardProducts(database, t) {
  const list = await priceList(database, t, {
    fields: { extra: z.json().nullable() },
    model: { translated: ['name'], readOnly: ['tenant_id'] },
  })
  await list.insert('categories', { name: 'Tea' })
  const blank = { price: null, available_on: null, checked_at: null, category_id: null, extra: null }
  const products = [
    { sku: '007', name: { en: 'Chair', de: 'Stuhl' }, price: '1.125', tag_ids: [2, 1], category_id: 3 },
    // The second 2:30 of that night in Berlin.
    { sku: '+1555', name: '=SUM(A1)', checked_at: new Date('2027-10-31T01:30:00.123Z'), status: 'for_sale' },
    {
      sku: "'=x",
      name: ' two\r\nlines; "q" ',
      available_on: '1850-02-01',
      extra: { a: [1, 'b'] },
      active: false,
    },
    {
      sku: '#N/A',
      name: '_x000D_\u0001',
      price: '-12345678901.235',
      available_on: '2027-01-02',
      category_id: 2,
    },
  ]
  for (const product of products) await list.Product.create({ ...blank, ...product })
  await list.Category.destroy(await list.Category.find(2))
  return list
}

databaseTest(
  'importing our own export changes nothing, in any language and time zone',
  async (database, t) => {
    const { app, send } = await awkwardProducts(database, t)
    const users = [{}, { 'x-language': 'de', 'x-zone': 'Europe/Berlin' }]
    for (const format of ['csv', 'xlsx']) {
      for (const exporter of users) {
        const file = (await app.inject({ url: `/products.${format}`, headers: exporter })).rawPayload
        for (const importer of users) {
          const { status, unchanged, ...rest } = await send(file, {}, importer)
          assert.deepEqual([status, unchanged], [200, 4], JSON.stringify([format, exporter, importer, rest]))
        }
      }
    }
  },
)

test('an Excel export has real numbers and dates, and texts that stay texts', async (t) => {
  const { app } = await awkwardProducts(openSqlite(t), t)
  assert.match((await app.inject('/products')).body, /href="\/products.xlsx"[^>]*>Download Excel/)
  const answer = await app.inject({ url: '/products.xlsx?q[s]=id', headers: { 'x-zone': 'Europe/Berlin' } })
  assert.match(answer.headers['content-type'], /spreadsheetml.sheet$/)
  assert.equal(answer.headers['content-disposition'], 'attachment; filename="products.xlsx"')
  const [{ data }] = await readWorkbook(answer.rawPayload)
  const column = (header) => data.slice(1).map((row) => row[data[0].indexOf(header)])
  assert.deepEqual(column('Sku'), ['007', '+1555', "'=x", '#N/A'])
  assert.deepEqual(column('Name').slice(0, 2), ['Chair', '=SUM(A1)'])
  assert.deepEqual(column('Price'), [1.125, null, null, -12345678901.235])
  assert.deepEqual(column('Available on'), [null, null, '1850-02-01', new Date('2027-01-02')])
  assert.ok(Math.abs(column('Checked at (Europe/Berlin)')[1] - Date.parse('2027-10-31T02:30Z')) < 2)
  assert.doesNotMatch(strFromU8(unzipSync(answer.rawPayload)[sheetFile]), /<f>/)
})

test('a list that Excel cannot hold is refused, and a browser is sent back to it', async (t) => {
  const { app, insert } = await priceList(openSqlite(t), t)
  await insert('products', { sku: 'A', name: 'x'.repeat(40_000) })
  assert.match((await app.inject('/products.xlsx')).json().errors[''][0], /too large for Excel/)
  const { headers } = await app.inject({ url: '/products.xlsx?page=1', headers: { accept: 'text/html' } })
  assert.equal(headers.location, '/products?page=1')
})

test("the apostrophes of a CSV export are dropped, and an app's own field type reads its cells", async (t) => {
  const percent = {
    readFileText: (text) =>
      /^\d+%$/.test(text) ? { value: String(Number.parseInt(text, 10) / 100) } : { error: 'invalid' },
    read: (text) => ({ value: String(Number(text) / 100) }),
    controlText: (value) => String(Number(value) * 100),
  }
  const { write, stored } = await priceList(openSqlite(t), t, {
    fields: {
      extra: z.string().meta({ format: 'percent' }),
      price: z.string().meta({ format: 'decimal', currency: 'EUR' }),
    },
    fieldTypes: { percent },
  })
  await write("sku;name;extra;price\n'+1555;'=1+1;25%;1.200,50 €")
  assert.deepEqual(await stored('sku', 'name', 'extra', 'price'), [['+1555', '=1+1', '0.25', 1200.5]])
  assert.deepEqual(Object.keys((await write('sku;extra;price\n+1555;much;$5')).rowErrors[0].errors), [
    'extra',
    'price',
  ])
})
