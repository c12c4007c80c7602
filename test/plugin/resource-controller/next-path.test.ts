import assert from 'node:assert/strict'
import { resourceController } from 'magic-resource'
import { form } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { libraryApp } from './library-app.js'

const locations = {
  '/books?q[title_cont]=日本': '/books?q[title_cont]=%E6%97%A5%E6%9C%AC',
  '/bücher#🙂': '/b%C3%BCcher#%F0%9F%99%82',
  '/books?a=%E6%97%A5&b=50% off': '/books?a=%E6%97%A5&b=50%25%20off',
  '/books?a=\r\nSet-Cookie:b': '/books?a=%0D%0ASet-Cookie:b',
  'https://shop.example/thanks?a=1': 'https://shop.example/thanks?a=1',
}

databaseTest(
  'what nextPath gives is encoded for the Location header, and nothing twice',
  async (database, t) => {
    let next = ''
    const { app } = await libraryApp(database, t, ({ Book }) => ({
      controllers: { 'books::crud': resourceController(Book, { nextPath: () => next }) },
    }))
    for (const [index, [path, location]] of Object.entries(locations).entries()) {
      next = path
      const { statusCode, headers } = await app.inject(form('/books', { 'book[title]': `New ${index}` }))
      assert.deepEqual([statusCode, headers.location], [303, location])
    }
  },
)
