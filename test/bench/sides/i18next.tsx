import i18next from 'i18next'
import { renderToString } from 'preact-render-to-string'
import { freshRows, html, scriptPath, texts } from './data.js'

await i18next.init({ lng: 'en', resources: { en: { translation: texts } } })

function Row({ row }) {
  return (
    <tr>
      <td>{row.title}</td>
      <td>{row.city}</td>
      <td>{row.price}</td>
      <td>
        <a href={`/properties/${row.id}`}>{i18next.t('button_show')}</a>
        <a href={`/properties/${row.id}/edit`}>{i18next.t('button_edit')}</a>
        <button
          type="submit"
          form="mr-verb-form"
          formaction={`/properties/${row.id}`}
          name="_method"
          value="delete"
          data-confirm={i18next.t('confirm_destroy')}
        >
          {i18next.t('button_destroy')}
        </button>
      </td>
    </tr>
  )
}

function Page({ rows }) {
  return (
    <html lang="en">
      <head>
        <title>Properties</title>
      </head>
      <body>
        <table>
          <tbody>
            {rows.map((row) => (
              <Row row={row} />
            ))}
          </tbody>
        </table>
        <form id="mr-verb-form" method="post" hidden />
        <script type="module" src={scriptPath} />
      </body>
    </html>
  )
}

export default function setUp(app) {
  app.get('/properties', ({ query }, reply) => {
    reply.type(html).send(`<!DOCTYPE html>${renderToString(<Page rows={freshRows(query)} />)}`)
  })
}
