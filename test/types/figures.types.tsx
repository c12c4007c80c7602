// Never run: the compiler checks that each marked line is refused, and that no other is.
import { defineModel, type Model, R, resourceController, type Store } from 'magic-resource'
import { z } from 'zod'

declare const Customer: Model<{ id: number; name: string }>
declare const store: Store<{
  id: number
  total: string
  items: number | null
  paid: boolean
  placed_at: Date
  customer_id: number
}>
const Order = defineModel('orders', {
  schema: z.object({ total: z.string() }),
  store,
  belongsTo: { customer: () => Customer },
})

export const whole: { count: number; sum: string; average: number | null; maximum: Date | null } =
  await Order.aggregate({ sum: 'total', average: 'items', maximum: 'placed_at', where: { paid: true } })
export const byColumn: { group: boolean; sum: number }[] = await Order.aggregate({ sum: 'items', by: 'paid' })
export const byRecord: { group: { name: string } | null }[] = await Order.aggregate({ by: 'customer' })
export const byMonth: { group: string | null }[] = await Order.aggregate({ by: { month: 'placed_at' } })
export const untyped: Model = Order

// @ts-expect-error
await Order.aggregate({ sum: 'totl' })
// @ts-expect-error
await Order.aggregate({ sum: 'paid' })
// @ts-expect-error
await Order.aggregate({ sum: 'total', paid: true })
// @ts-expect-error
await Order.aggregate({ sum: 'total', where: { payd: true } })
// @ts-expect-error
await Order.aggregate({ by: { year: 'placed_at' } })
// @ts-expect-error
export const unasked = (await Order.aggregate({ sum: 'total' })).average

resourceController(Order, { totals: { total: 'sum' } })
// @ts-expect-error
resourceController(Order, { totals: { totl: 'sum' } })

export const dashboard = [
  <R.Stat of={Order} sum="total" where={{ paid: true }} during={{ month: 'placed_at' }} />,
  <R.Stat of="orders" sum="anything" where={{ paid: true }} />,
  <R.Chart of={Order} by="customer" />,
  // @ts-expect-error
  <R.Stat of={Order} sum="totl" />,
  // @ts-expect-error
  <R.Stat of={Order} where={{ payd: true }} />,
  // @ts-expect-error
  <R.Chart of={Order} by={{ month: 'placed' }} />,
]
