import { defineRoutes, parseForm, R } from 'magic-resource'
import { buildApp } from '../../support/app.js'
import { elements } from '../../support/html.js'

const routes = defineRoutes(({ resources, member, post }) =>
  resources('properties', () => member(() => post('publish'))),
)

function Layout({ children }) {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <title>Properties</title>
      </head>
      <body>
        <main>{children}</main>
      </body>
    </html>
  )
}

/**
 * An app with one record, `app.state.record`, and one page for it: a form with `fields`, or a whole `page`. What is
 * submitted goes through `parseForm`, and then into `app.state.saved` or back to the form.
 */
export async function formApp(t, given) {
  const { record = {}, schema, fields, form, page, setUp, ...options } = given
  const state = { record, saved: [] as unknown[], bodies: [] as unknown[], deleted: 0 }
  const Page =
    page ??
    (() => (
      <R.FormFor to="save" schema={schema} {...form}>
        {fields ?? ((f) => [<f.Errors />, <f.Inputs />, <f.Submit />])}
      </R.FormFor>
    ))
  async function save({ r, body }) {
    state.bodies.push(body)
    const current = r.action === 'update' ? state.record : undefined
    const { value, errors } = await parseForm(schema, r.input, { locale: r.locale, record: current })
    if (errors) {
      r.resource = { ...state.record, errors }
      return r.renderPage('edit', { status: 422 })
    }
    state.saved.push(value)
    return <h1>Saved</h1>
  }
  function load({ r }) {
    r.resource = state.record
  }
  function destroy() {
    state.deleted++
    return <h1>Deleted</h1>
  }
  const app = await buildApp(
    t,
    {
      routes,
      controllers: { 'properties::crud': { edit: load, create: save, update: save, publish: save, destroy } },
      ...options,
      views: {
        'layouts/application': Layout,
        ...Object.fromEntries(
          ['index', 'show', 'new', 'edit'].map((name) => [`properties/crud/${name}`, Page]),
        ),
        ...options.views,
      },
    },
    setUp,
  )
  return Object.assign(app, { state })
}

/** The HTML of the page of `formApp`. */
export async function formHtml(t, { url = '/properties/1/edit', ...options }) {
  const app = await formApp(t, options)
  const response = await app.inject(url)
  if (response.statusCode !== 200) throw new Error(app.logs[0]?.msg ?? response.body)
  return response.body
}

/** The control that a person sees for a field: `control(html, 'rooms][0][name')`. */
export function control(html, name, prefix = 'property') {
  const named = elements(html, '*').filter((each) =>
    [`${prefix}[${name}]`, `${prefix}[${name}][]`].includes(each.name),
  )
  return named.find((each) => each.type !== 'hidden') ?? named[0]
}

export function withClass(html, name) {
  return elements(html, '*').filter((each) => each.class?.split(' ').includes(name))
}

/** The values of the options and boxes that are selected or ticked. */
export function chosen(html) {
  return elements(html, '*').flatMap((each) => ('selected' in each || 'checked' in each ? each.value : []))
}
