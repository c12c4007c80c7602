// Never run: the compiler checks that each marked line is refused, and that no other is.
import { defineModel, type RecordOf, type Store } from 'magic-resource'
import { z } from 'zod'

declare const store: Store

export const Item = defineModel('items', {
  store,
  schema: z.object({ name: z.string(), cents: z.int() }),
  displayName: ({ name, loans, loans_count }) => `${name} ${loans[0]?.note} ${loans_count.toFixed()}`,
  afterLoad: ({ cents }) => ({ euros: cents / 100 }),
  hasMany: { loans: () => Loan },
})

export const Loan = defineModel('loans', {
  store,
  schema: z.object({ item_id: z.int(), note: z.string() }),
  belongsTo: { item: () => Item, renewed: () => Loan },
  displayName: (loan) => loan.item?.name ?? loan.renewed?.note ?? `${loan.id}`,
})

export const Fee = defineModel('fees', {
  store,
  schema: z.object({ loan_id: z.int() }),
  belongsTo: { loan: () => Loan },
  // @ts-expect-error
  displayName: (fee) => fee.loan?.nmae,
})

declare const loan: RecordOf<typeof Loan>
export const euros: number | undefined = loan.item?.euros
// @ts-expect-error
export const name: number | undefined = loan.item?.name
