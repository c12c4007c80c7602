import { renderToString } from 'preact-render-to-string'
import { choices, fields, freshRecord, html, scriptPath } from './data.js'

const classes = { title: 'text', count: 'number', day: 'date', kind: 'select' }

const limits = {
  title: { type: 'text', minLength: 1, maxLength: 80 },
  count: { type: 'text', inputMode: 'decimal', 'data-mr-number': '0..100000' },
  day: { type: 'date' },
}

function Field({ field: { kind, name, label }, value }) {
  const own = { id: `property_${name}`, name: `property[${name}]` }
  const caption = (
    <label for={own.id} class="mr-label">
      {label}
    </label>
  )
  if (kind === 'active') {
    return (
      <div class="mr-field mr-field-checkbox">
        <input type="hidden" name={own.name} value="0" />
        <input type="checkbox" {...own} value="1" checked={value} class="mr-check" />
        {caption}
      </div>
    )
  }
  return (
    <div class={`mr-field mr-field-${classes[kind]} mr-field-required`}>
      {caption}
      {kind === 'kind' ? (
        <select {...own} value={value} required class="mr-control">
          {Object.entries(choices).map(([choice, text]) => (
            <option value={choice}>{text}</option>
          ))}
        </select>
      ) : (
        <input {...own} {...limits[kind]} value={value} required class="mr-control" />
      )}
    </div>
  )
}

function Page({ record }) {
  return (
    <html lang="en">
      <head>
        <title>Properties</title>
      </head>
      <body>
        <form action={`/properties/${record.id}`} method="post" class="mr-form">
          <input type="hidden" name="_method" value="patch" />
          {fields.map((field) => (
            <Field field={field} value={record[field.name]} />
          ))}
          <button type="submit" class="mr-submit">
            Save
          </button>
        </form>
        <script type="module" src={scriptPath} />
      </body>
    </html>
  )
}

export default function setUp(app) {
  app.get('/properties/:id/edit', ({ query }, reply) => {
    reply.type(html).send(`<!DOCTYPE html>${renderToString(<Page record={freshRecord(query)} />)}`)
  })
}
