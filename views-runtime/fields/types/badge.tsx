import { inspect } from 'node:util'
import type { FieldType } from './field-type.js'

const tones: readonly unknown[] = ['neutral', 'info', 'success', 'warning', 'danger']

/** A choice is a badge. `.meta({ tones: { paid: 'success' } })` gives some a colour. */
export const badge: FieldType = {
  appliesTo: ({ choices }) => choices !== undefined,
  check({ choices = [], meta }) {
    for (const [choice, tone] of Object.entries(meta?.tones ?? {})) {
      if (!choices.map(String).includes(choice))
        throw new TypeError(`Its tones name "${choice}", which is none of its choices.`)
      if (!tones.includes(tone))
        throw new TypeError(`The tone ${inspect(tone)} must be one of: ${tones.join(', ')}.`)
    }
  },
  display(value, { field }, next) {
    const tone = Object(field.meta?.tones)[String(value)]
    return <span class={tones.includes(tone) ? `mr-badge mr-badge-${tone}` : 'mr-badge'}>{next(value)}</span>
  },
}
