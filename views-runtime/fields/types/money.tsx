import { inspect } from 'node:util'
import { memoize } from '../../bounded-cache.js'
import { type Field, isDecimal } from '../field.js'
import { exactFormat } from '../values/formats.js'
import { decimalText, withMark } from '../values/numbers.js'
import type { FieldReading, FieldType, FieldValue, ReadContext } from './field-type.js'

/** How one language writes one currency. */
interface Notation {
  readonly symbol: string
  readonly isSymbolFirst: boolean
  /** What a person may type beside an amount, the longest first: `US$`, `USD`, `$`. */
  readonly names: readonly string[]
  /** The digits that its amounts usually have after the point. */
  readonly scale: number
  format(digits: string): string
}

function currencyOf({ meta }: Field): string {
  const currency = meta?.currency
  if (typeof currency === 'string' && /^[A-Z]{3}$/.test(currency)) return currency
  throw new TypeError(`The currency ${inspect(currency)} must be a code of three capitals, such as 'EUR'.`)
}

const notations = memoize((key): Notation => {
  const [locale = 'en', currency = ''] = key.split(' ')
  const options = { style: 'currency', currency } as const
  const layout = new Intl.NumberFormat(locale, options)
  const narrow = new Intl.NumberFormat(locale, { ...options, currencyDisplay: 'narrowSymbol' })
  const [symbol = currency, short = currency] = [layout, narrow].map(
    (each) => each.formatToParts(1).find(({ type }) => type === 'currency')?.value,
  )
  const order = layout.formatToParts(1).map(({ type }) => type)
  const whole = exactFormat(locale, { ...options, minimumFractionDigits: 0, maximumFractionDigits: 1 })
  return {
    symbol,
    isSymbolFirst: order.indexOf('currency') < order.indexOf('integer'),
    names: [symbol, currency, short].sort((a, b) => b.length - a.length),
    scale: layout.resolvedOptions().minimumFractionDigits ?? 0,
    format: whole.format,
  }
})

function notationOf({ field, locale }: ReadContext): Notation {
  return notations(`${locale} ${currencyOf(field)}`)
}

/** An amount with its currency's usual digits, and any further ones that are not zero. Nothing is ever rounded. */
function scaled(value: FieldValue, context: ReadContext): string | undefined {
  if (!Number.isFinite(Number(value))) return undefined
  const [whole, fraction = ''] = decimalText(String(value))?.split('.') ?? []
  const digits = fraction.replace(/0+$/, '').padEnd(notationOf(context).scale, '0')
  return whole && digits ? `${whole}.${digits}` : whole
}

/** The field's own currency may stand before or after the amount. Any other makes it no number. */
function readAmount(text: string, context: ReadContext, next: (text: string) => FieldReading): FieldReading {
  const name = notationOf(context).names.find((each) => text.includes(each))
  if (name === undefined) return next(text)
  const at = text.indexOf(name)
  const [before, after] = [text.slice(0, at), text.slice(at + name.length)]
  return /\p{Nd}/u.test(before) && /\p{Nd}/u.test(after) ? next(text) : next(before.trim() + after.trim())
}

/** An amount in one currency: `z.string().meta({ format: 'decimal', currency: 'EUR' })`. */
export const money: FieldType = {
  appliesTo: (field) => field.meta?.currency !== undefined && (isDecimal(field) || field.type === 'number'),
  check: currencyOf,
  read: readAmount,
  readFileText: readAmount,
  controlText(value, context, next) {
    const digits = scaled(value, context)
    return digits ? withMark(digits, context.mark) : next(value)
  },
  wrapControl(control, context) {
    const { symbol, isSymbolFirst } = notationOf(context)
    return (
      <span class={isSymbolFirst ? 'mr-with-unit mr-unit-first' : 'mr-with-unit'}>
        {control}
        <span class="mr-unit">{symbol}</span>
      </span>
    )
  },
  display(value, context, next) {
    const digits = scaled(value, context)
    return digits ? notationOf(context).format(digits) : next(value)
  },
  fileText: (value, context, next) => scaled(value, context) ?? next(value),
}
