import { defineController, defineRoutes, R } from 'magic-resource'
import { buildApp } from '../support/app.js'

/** A small app with a form and verb links. `head` goes into its layout, and `before` are its controller's hooks. */
export async function notesApp(t, setup, { head = null, before = [] } = {}) {
  const notes = [
    { id: 1, title: 'First' },
    { id: 2, title: 'Second' },
  ]
  const routes = defineRoutes(({ root, resources }) => {
    resources('notes', { only: ['index', 'create', 'destroy'] })
    root('notes#index')
  })
  const controller = defineController({
    before,
    create({ r }) {
      if (!r.input.title)
        return r.renderPage('index', { status: 422, locals: { errors: { title: ['is missing'] } } })
      notes.push({ id: notes.length + 10, title: String(r.input.title) })
      return r.redirectTo('index')
    },
    destroy({ r, params }) {
      notes.splice(0, Infinity, ...notes.filter(({ id }) => String(id) !== params.id))
      return r.redirectTo('index')
    },
  })
  const views = {
    'layouts/application': ({ children }) => (
      <html lang="en">
        <head>
          <link rel="icon" href="data:," />
          <R.Stylesheet />
          {head}
        </head>
        <body>{children}</body>
      </html>
    ),
    'notes/_row': ({ resource }) => (
      <li>
        {resource.title} <R.LinkTo to="destroy" />
      </li>
    ),
    'notes/index': ({ errors }) => [
      <ul>
        <R.RenderCollection of={notes} view="notes/row" />
      </ul>,
      <R.FormFor to="create" errors={errors}>
        {(f) => [<f.Input name="title" />, <f.Submit />]}
      </R.FormFor>,
    ],
  }
  const app = await buildApp(t, { routes, controllers: { 'notes::crud': controller }, views }, setup)
  return { app, titles: () => notes.map(({ title }) => title) }
}
