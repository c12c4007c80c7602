import magicResource, { defineRoutes, R } from 'magic-resource'
import { Card, Fact, Photo } from './card-parts.js'
import { freshRows } from './data.js'

const Layout = ({ r, children }) => (
  <html lang={r.locale}>
    <head>
      <title>Immobilien</title>
    </head>
    <body>{children}</body>
  </html>
)
const Index = () => (
  <main>
    <R.RenderCollection view="card" />
  </main>
)
const Item = ({ resource }) => (
  <Card>
    <Photo property={resource} />
    <h2>
      <R.LinkTo to="show">{resource.title}</R.LinkTo>
    </h2>
    <Fact name="Ort">{resource.city}</Fact>
    <Fact name="Preis">{resource.price}</Fact>
    <R.LinkTo to="edit" label="Ändern" class="button" />
    <R.LinkTo to="destroy" class="button danger" />
  </Card>
)

const controller = {
  index({ r, query }) {
    r.resources = freshRows(query)
  },
  show() {},
  edit() {},
  destroy() {},
}

/** A page as people write it: their own components, images, labelled links, and the language in the path. */
export default function setUp(app) {
  return app.register(magicResource, {
    root: import.meta.dirname,
    routes: defineRoutes(({ scope, resources }) =>
      scope('(:locale)', { locale: /en|de/ }, () =>
        resources('properties', { only: ['index', 'show', 'edit', 'destroy'] }),
      ),
    ),
    controllers: { 'properties::crud': controller },
    views: { 'layouts/application': Layout, 'properties/index': Index, 'properties/_card': Item },
    locales: { en: {}, de: { resources: { button_destroy: 'Löschen', confirm_destroy: 'Sicher?' } } },
  })
}
