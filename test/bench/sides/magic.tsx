import magicResource, { defineRoutes, R } from 'magic-resource'
import { z } from 'zod'
import { choices, fields, freshRecord, freshRows, texts } from './data.js'

const types = {
  title: z.string().min(1).max(80),
  count: z.int().min(0).max(100_000),
  kind: z.enum(Object.keys(choices)),
  active: z.boolean(),
  day: z.iso.date(),
}
const schema = z.object(Object.fromEntries(fields.map(({ name, kind }) => [name, types[kind]])))

const Layout = ({ r, children }) => (
  <html lang={r.locale}>
    <head>
      <title>Properties</title>
    </head>
    <body>{children}</body>
  </html>
)
const Index = () => (
  <table>
    <tbody>
      <R.RenderCollection view="row" />
    </tbody>
  </table>
)
const Row = ({ resource }) => (
  <tr>
    <td>{resource.title}</td>
    <td>{resource.city}</td>
    <td>{resource.price}</td>
    <td>
      <R.LinkTo to="show" />
      <R.LinkTo to="edit" />
      <R.LinkTo to="destroy" />
    </td>
  </tr>
)
const Edit = () => (
  <R.FormFor to="save" schema={schema}>
    {(f) => (
      <>
        <f.Inputs />
        <f.Submit />
      </>
    )}
  </R.FormFor>
)

const controller = {
  index({ r, query }) {
    r.resources = freshRows(query)
  },
  edit({ r, query }) {
    r.resource = freshRecord(query)
  },
  show: ({ params }) => ({ id: params.id, title: 'Loft' }),
  update() {},
  destroy() {},
}

/** `properties` is the last of `count` resources. */
export default function setUp(app, count = 1) {
  const names = [
    ...Array.from({ length: Number(count) - 1 }, (_, index) => `kind${index}_things`),
    'properties',
  ]
  const labels = Object.fromEntries(fields.map(({ name, label }) => [`label_${name}`, label]))
  return app.register(magicResource, {
    root: import.meta.dirname,
    routes: defineRoutes(({ resources }) => {
      for (const name of names) resources(name, { except: ['new', 'create'] })
    }),
    controllers: Object.fromEntries(names.map((name) => [`${name}::crud`, controller])),
    views: {
      'layouts/application': Layout,
      'properties/index': Index,
      'properties/_row': Row,
      'properties/edit': Edit,
    },
    locales: { en: { resources: texts, properties: labels }, de: { resources: { button_show: 'Ansehen' } } },
  })
}
