import { Eta } from 'eta'
import { freshRows, html, scriptPath } from './data.js'

const eta = new Eta()
const page = eta.compile(
  [
    '<!DOCTYPE html><html lang="en"><head><title>Properties</title></head><body><table><tbody>',
    '<% for (const row of it.rows) { %>',
    '<tr><td><%= row.title %></td><td><%= row.city %></td><td><%= row.price %></td><td>',
    '<a href="/properties/<%= row.id %>">Show</a><a href="/properties/<%= row.id %>/edit">Edit</a>',
    '<button type="submit" form="mr-verb-form" formaction="/properties/<%= row.id %>" name="_method" value="delete" data-confirm="Sure?">Delete</button>',
    '</td></tr><% } %></tbody></table><form id="mr-verb-form" method="post" hidden></form>',
    `<script type="module" src="${scriptPath}"></script></body></html>`,
  ].join(''),
)

export default function setUp(app) {
  app.get('/properties', ({ query }, reply) => {
    reply.type(html).send(eta.render(page, { rows: freshRows(query) }))
  })
}
