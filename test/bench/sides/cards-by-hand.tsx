import { renderToString } from 'preact-render-to-string'
import { Card, Fact, Photo } from './card-parts.js'
import { freshRows, html, scriptPath } from './data.js'

const Item = ({ property, locale }) => (
  <Card>
    <Photo property={property} />
    <h2>
      <a href={`/${locale}/properties/${property.id}`}>{property.title}</a>
    </h2>
    <Fact name="Ort">{property.city}</Fact>
    <Fact name="Preis">{property.price}</Fact>
    <a href={`/${locale}/properties/${property.id}/edit`} class="button">
      Ändern
    </a>
    <button
      type="submit"
      form="mr-verb-form"
      formaction={`/${locale}/properties/${property.id}`}
      name="_method"
      value="delete"
      data-confirm="Sicher?"
      class="button danger"
    >
      Löschen
    </button>
  </Card>
)

const Page = ({ properties, locale }) => (
  <html lang={locale}>
    <head>
      <title>Immobilien</title>
    </head>
    <body>
      <main>
        {properties.map((property) => (
          <Item property={property} locale={locale} />
        ))}
      </main>
      <form id="mr-verb-form" method="post" hidden />
      <script type="module" src={scriptPath} />
    </body>
  </html>
)

export default function setUp(app) {
  app.get('/:locale/properties', ({ query, params }, reply) => {
    const page = <Page properties={freshRows(query)} locale={params.locale} />
    reply.type(html).send(`<!DOCTYPE html>${renderToString(page)}`)
  })
}
