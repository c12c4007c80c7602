import assert from 'node:assert/strict'
import { test } from 'node:test'
import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import Ajv from 'ajv'
import formats from 'ajv-formats'
import { defineController, defineRoutes, resourceController } from 'magic-resource'
import { buildApp } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { library } from '../models/library.js'
import { json } from '../resource-controller/library-app.js'

const info = { title: 'Library', version: '1' }

async function documented(database, t, version = '3.1.0') {
  const { Author, Book, Loan } = await library(database)
  const pong = { response: { 200: { type: 'object', properties: { pong: { type: 'boolean' } } } } }
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources, scope, get }) => {
        resources('authors', { only: ['index', 'show', 'create'] })
        resources('books', () => resources('loans', { only: ['index', 'create'] }))
        scope({ controller: 'pages' }, () => {
          get('about')
          get('ping', { fastify: { schema: pong } })
        })
      }),
      models: [Author, Book, Loan],
      controllers: {
        'authors::crud': resourceController(Author, { create: () => 'by hand' }),
        'books::crud': resourceController(Book),
        'loans::crud': resourceController(Loan),
        'pages::crud': defineController({ about: () => 'About', ping: () => ({ pong: true }) }),
      },
    },
    {
      before: async (app) =>
        void (await app.register(
          swagger,
          version === '2.0' ? { swagger: { info } } : { openapi: { openapi: version, info } },
        )),
    },
  )
  return { app, Author, document: app.swagger() }
}

for (const version of ['2.0', '3.0.3', '3.1.0']) {
  test(`a validator accepts the document in version ${version}, which has only the JSON operations`, async (t) => {
    const { document } = await documented(openSqlite(t), t, version)
    assert.deepEqual(await new Validator().validate(structuredClone(document)), { valid: true })
    const operations = Object.entries(document.paths).flatMap(([path, verbs]) =>
      Object.entries(verbs).map(([verb, { operationId = '' }]) => `${verb} ${path} ${operationId}`.trim()),
    )
    assert.deepEqual(operations.sort(), [
      'delete /books/{id} deleteBook',
      'get /authors listAuthors',
      'get /authors/{id} getAuthor',
      'get /books listBooks',
      'get /books/{book_id}/loans listBookLoans',
      'get /books/{id} getBook',
      'get /ping',
      'patch /books/{id} updateBook',
      'post /books createBook',
      'post /books/{book_id}/loans createBookLoan',
      'put /books/{id} putBook',
    ])
  })
}

test('bodies and filters come from the model, without what the path fixes', async (t) => {
  const { paths } = (await documented(openSqlite(t), t)).document
  const bodyOf = ({ requestBody }) => requestBody.content['application/json'].schema
  assert.deepEqual(bodyOf(paths['/books'].post).required, ['title', 'chapters'])
  assert.deepEqual(bodyOf(paths['/books'].post).properties.title, { type: 'string', minLength: 1 })
  assert.equal(bodyOf(paths['/books/{id}'].patch).required, undefined)
  assert.deepEqual(Object.keys(bodyOf(paths['/books/{book_id}/loans'].post).properties), ['reader'])
  const filters = new Map(paths['/books'].get.parameters.map(({ name, schema }) => [name, schema]))
  assert.deepEqual(filters.get('q[title_cont]'), { type: 'string' })
  assert.deepEqual(filters.get('q[pages_gteq]'), { type: 'integer' })
  assert.deepEqual(filters.get('q[created_at_lt]'), { type: 'string', format: 'date-time' })
  assert.equal(filters.has('q[secret_eq]'), false)
})

databaseTest('real requests and answers fit the document', async (database, t) => {
  const { app, Author, document } = await documented(database, t)
  const ajv = formats(new Ajv({ strict: false }))
  const fits = (schema, value) => assert.ok(ajv.validate(schema, value), ajv.errorsText())
  const closed = (schema) =>
    JSON.parse(JSON.stringify(schema), (_, part) =>
      part?.properties ? { ...part, additionalProperties: false } : part,
    )
  await Author.create({ name: 'Ada' })
  const book = {
    title: 'A',
    author_id: 1,
    published_on: '2020-01-02',
    chapters: [{ heading: 'I', notes: [] }],
  }
  for (const [status, method, path, url, body] of [
    [201, 'POST', '/books', '/books', book],
    [422, 'POST', '/books', '/books', book],
    [200, 'PATCH', '/books/{id}', '/books/1', { pages: 3, chapters: [{ id: 1, words: 9 }] }],
    [409, 'PATCH', '/books/{id}', '/books/1', { pages: 4, lock_version: 0 }],
    [200, 'GET', '/books', '/books?q[title_cont]=a&q[s]=pages+desc'],
    [400, 'GET', '/books', '/books?q[pages_eq]=x'],
    [200, 'GET', '/books/{id}', '/books/1'],
    [404, 'GET', '/books/{id}', '/books/9'],
    [201, 'POST', '/books/{book_id}/loans', '/books/1/loans', { reader: 'Bo' }],
    [409, 'DELETE', '/books/{id}', '/books/1'],
  ]) {
    const { requestBody, responses } = document.paths[path][method.toLowerCase()]
    const answer = await app.inject(json(method, url, body))
    assert.equal(answer.statusCode, status, `${method} ${url}`)
    if (body) fits(requestBody.content['application/json'].schema, body)
    fits(closed(responses[status].content['application/json'].schema), answer.json())
  }
})

test('a context with lists of fields names only those, in answers, bodies, filters, sorts and rows', async (t) => {
  const { Author, Book, Chapter } = await library(openSqlite(t))
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources }) => {
        resources('books')
        resources('chapters', { only: [] })
      }),
      models: [Author, Book, Chapter],
      controllers: {
        'books::crud': resourceController(Book, { fields: ['title', 'chapters'] }),
        'chapters::crud': resourceController(Chapter, { fields: ['heading', 'book_id'] }),
      },
    },
    { before: async (app) => void (await app.register(swagger, { openapi: { openapi: '3.1.0', info } })) },
  )
  const { paths } = app.swagger()
  assert.doesNotMatch(
    JSON.stringify(paths),
    /"pages|\[pages|available|published_on|author|created_at|words|notes/,
  )
  const { properties } = paths['/books'].post.requestBody.content['application/json'].schema
  assert.deepEqual(Object.keys(properties), ['title', 'chapters'])
  assert.deepEqual(Object.keys(properties.chapters.items.properties), ['id', 'heading', '_destroy'])
})
