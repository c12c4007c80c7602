const cities = ['Berlin', 'Köln', 'Leipzig', 'Frankfurt <Oder>']
let calls = 0

export class Property {
  constructor(
    readonly id: number,
    readonly title: string,
    readonly city: string,
    readonly price: number,
  ) {}
}

/** New rows for each request, with other ids than the last one's unless the query says `from`. */
export function freshRows({ rows = 100, from = calls++ % 9000 }): Property[] {
  return Array.from({ length: Number(rows) }, (_, index) => {
    const id = Number(from) + index + 1000
    return new Property(id, `Flat ${id} with a view`, cities[index % 4] as string, id * 100)
  })
}

export const texts = {
  button_show: 'Show',
  button_edit: 'Edit',
  button_destroy: 'Delete',
  confirm_destroy: 'Sure?',
}

/** Stands in for the script that magic-resource adds, in the pages that are written by hand. */
export const scriptPath = '/_magic-resource/script.js?v=0123456789'

export const html = 'text/html; charset=utf-8'

/** Thirty fields: texts, numbers, choices, checkboxes and days. */
export const kinds = ['title', 'count', 'kind', 'active', 'day'] as const
export const fields = Array.from({ length: 30 }, (_, index) => {
  const kind = kinds[index % 5] as (typeof kinds)[number]
  return { kind, name: `${kind}_${index}`, label: `Field ${index}` }
})
export const choices = { flat: 'Flat', house: 'House', loft: 'Loft', cottage: 'Cottage' }

export function freshRecord({ from = calls++ % 9000 }): Record<string, string | number | boolean> {
  const id = Number(from) + 1000
  const values = { title: `Text & ${id}`, count: id, kind: 'loft', active: true, day: '2025-03-09' }
  const record = { id }
  for (const { name, kind } of fields) record[name] = values[kind]
  return record
}
