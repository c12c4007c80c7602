// Never run: the compiler checks that each marked line is refused, and that no other is.
import { defineModel, type FormBuilder, R, resourceController, type Search, type Store } from 'magic-resource'
import { z } from 'zod'

declare class Property {
  title: string
  owner: { name: string } | null
  rooms: { area: number }[]
  publish(): void
}
declare const property: Property
declare const search: Search
const schema = z.object({ password: z.string() })

export const byRecord = (
  <R.FormFor of={property} to="properties#save" schema={schema}>
    {(f) => [
      <f.Input name="title" placeholder={f.object.title} rows={3} />,
      <f.Input name="password" />,
      <f.Errors />,
      // @ts-expect-error
      <f.Input name="titel" />,
      // @ts-expect-error
      <f.Input name="publish" />,
      // @ts-expect-error
      <f.Input name="title" as="textaera" />,
      // @ts-expect-error
      <f.Inputs except={['titel']} />,
      // @ts-expect-error
      <f.FieldsFor name="title">{() => null}</f.FieldsFor>,
      <f.FieldsFor name="owner">{(owner) => <owner.Input name="name" />}</f.FieldsFor>,
      <f.FieldsFor name="rooms">
        {(room) => [
          <room.Input name="area" />,
          // @ts-expect-error
          <room.Input name="title" />,
        ]}
      </f.FieldsFor>,
      <AnyFields f={f} />,
      <TitleField f={f} />,
      // @ts-expect-error
      <f.FieldsFor name="rooms">{(room) => <TitleField f={room} />}</f.FieldsFor>,
    ]}
  </R.FormFor>
)

export const others = [
  // @ts-expect-error
  <R.FormFor<Property> to="save">{(f) => <f.Label name="titel" />}</R.FormFor>,
  <R.FormFor<Property> to="save" schema={schema}>
    {(f) => <f.Label name="title" />}
  </R.FormFor>,
  <R.FormFor of={Property} to="properties#save">
    {(f) => f.object.title}
  </R.FormFor>,
  <R.FormFor to="save" schema={schema}>
    {(f) => f.object.password}
  </R.FormFor>,
  <R.FormFor to="save">
    {(f) => <f.FieldsFor name="any">{(row) => <row.Input name="thing" />}</f.FieldsFor>}
  </R.FormFor>,
  <R.FormFor of={[property]} to="properties#index" search={search}>
    {(f) => <f.Input name="title_cont" />}
  </R.FormFor>,
]

declare const users: Store<{ id: number; email: string; password_digest: string }>
const User = defineModel('users', {
  schema: z.object({ email: z.email(), password: z.string() }),
  store: users,
})

export const byModel = (
  <R.FormFor of={User} to="users#save">
    {(f) => [
      <f.Input name="email" placeholder={f.object.email} />,
      <f.Input name="password" />,
      // @ts-expect-error
      <f.Input name="pasword" />,
    ]}
  </R.FormFor>
)

function AnyFields({ f }: { f: FormBuilder }) {
  return <f.Input name="anything" />
}

function TitleField({ f }: { f: FormBuilder<Property> }) {
  return <f.Input name="title" />
}

declare const orderStore: Store<{ id: number; code: string }>
declare const lineStore: Store<{ id: number; order_id: number; quantity: number }>
export const Order = defineModel('orders', {
  schema: z.object({ code: z.string() }),
  store: orderStore,
  hasMany: { lines: () => Line },
  computed: {
    shout: (order) => order.code.toUpperCase(),
    pieces: {
      schema: z.int(),
      value: (order): number => order.lines.reduce((sum, line) => sum + line.double, 0),
    },
    // @ts-expect-error
    wrong: (order) => order.cod,
  },
})
export const Line = defineModel('lines', {
  schema: z.object({ quantity: z.int() }),
  store: lineStore,
  belongsTo: { order: () => Order },
  computed: { double: (line) => line.quantity * 2, code: (line): string => line.order?.code ?? '' },
})

export async function computedFields() {
  const [order] = await Order.all()
  if (!order) return
  const values: [string, number] = [order.shout, order.pieces]
  // @ts-expect-error
  const wrong: string = order.pieces
  // @ts-expect-error
  order.pieces = 1
  // @ts-expect-error
  await Order.update(order, { pieces: 1 })
  // @ts-expect-error
  await Order.all({ order: 'pieces' })
  resourceController(Order, { columns: ['code', 'pieces'], fields: ['shout'] })
  // @ts-expect-error
  resourceController(Order, { permit: ['pieces'] })
  // @ts-expect-error
  resourceController(Order, { columns: ['peaces'] })
  return [values, wrong, <R.FieldValue of={order} name="pieces" />]
}
