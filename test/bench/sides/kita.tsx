/** @jsxImportSource @kitajs/html */
import { freshRows, html, scriptPath } from './data.js'

function Row({ row }) {
  return (
    <tr>
      <td safe>{row.title}</td>
      <td safe>{row.city}</td>
      <td>{row.price}</td>
      <td>
        <a href={`/properties/${row.id}`}>Show</a>
        <a href={`/properties/${row.id}/edit`}>Edit</a>
        <button
          type="submit"
          form="mr-verb-form"
          formaction={`/properties/${row.id}`}
          name="_method"
          value="delete"
          data-confirm="Sure?"
        >
          Delete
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
    reply.type(html).send(`<!DOCTYPE html>${<Page rows={freshRows(query)} />}`)
  })
}
