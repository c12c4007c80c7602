import { defineRoutes, resourceController } from 'magic-resource'
import { buildApp } from '../../support/app.js'
import { elements } from '../../support/html.js'
import { library } from '../models/library.js'

const libraryRoutes = defineRoutes(({ resources }) => {
  resources('authors')
  resources('books', () => resources('loans'))
})

/** The library behind resource controllers. `setUp` gets the models, and gives further options of the plugin. */
export async function libraryApp(
  database,
  t,
  setUp = (_models: Awaited<ReturnType<typeof library>>): object => ({}),
) {
  const models = await library(database)
  const { controllers, ...options } = setUp(models) as { controllers?: object }
  const app = await buildApp(t, {
    routes: libraryRoutes,
    models: Object.values(models),
    controllers: {
      'authors::crud': resourceController(models.Author),
      'books::crud': resourceController(models.Book),
      'chapters::crud': resourceController(models.Chapter),
      'loans::crud': resourceController(models.Loan),
      ...controllers,
    },
    ...options,
  })
  return { app, ...models }
}

/** Options for `inject` that send and ask for JSON. */
export function json(method, url, payload?) {
  return { method, url, payload, headers: { accept: 'application/json' } }
}

/** The page that a redirect leads to, with its flash. */
export function follow(app, { headers, cookies }) {
  return app.inject({
    url: headers.location,
    cookies: Object.fromEntries(cookies.map(({ name, value }) => [name, value])),
  })
}

export function texts(response, tag) {
  return elements(response.body, tag).map(({ text }) => text)
}

/** The values of a page's inputs, by name. */
export function inputs(response) {
  return Object.fromEntries(elements(response.body, 'input').map(({ name, value }) => [name, value]))
}

/** Where a page's links and buttons lead. */
export function targets(response) {
  return elements(response.body, '*').flatMap(({ tag, href, formaction, value }) =>
    formaction ? `${value} ${formaction}` : tag === 'a' && href.startsWith('/') ? href : [],
  )
}

/** What the rows of a page's table are called. */
export function rowNames({ body }) {
  return elements(body, 'th').flatMap(({ scope, text }) => (scope === 'row' ? text : []))
}
