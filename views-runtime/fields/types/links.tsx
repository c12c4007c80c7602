import type { FieldType, ValueControl } from './field-type.js'
import { textControl } from './text.js'

/** By a field's control, where a value leads. Undefined for one that does not look like such an address. */
const addresses: Partial<Record<ValueControl, (text: string) => string | undefined>> = {
  email(text) {
    const parts = text.split('@')
    const isAddress = parts.length === 2 && parts.every((part) => /^[^\s,;<>\p{Cs}]+$/u.test(part))
    // Encoded, so that an address cannot add a `?bcc=` of its own.
    return isAddress ? `mailto:${parts.map(encodeURIComponent).join('@')}` : undefined
  },
  url: (text) => (/^https?:\/\/\S+$/i.test(text) ? URL.parse(text)?.href : undefined),
  tel(text) {
    // The zero of `+49 (0)30` is dialled only within the country.
    const number = text.replace(/^(\+\d+ ?)\(0\)/, '$1').replace(/[\s()./-]/g, '')
    return /^\+?\d{3,15}$/.test(number) ? `tel:${number}` : undefined
  },
}

/** Email addresses, URLs and phone numbers are links. They are known by their format or name, as their controls are. */
export const link: FieldType = {
  appliesTo: ({ type, format, choices }) =>
    !choices && (type === 'string' ? format !== 'decimal' : type === 'unknown'),
  display(value, { field, name }, next) {
    const href = typeof value === 'string' && addresses[textControl(field, name)]?.(value.trim())
    return href ? (
      <a href={href} rel="noreferrer">
        {value}
      </a>
    ) : (
      next(value)
    )
  },
}
