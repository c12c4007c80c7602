/** A value in one of Ruby's formats `d`, `i`, `f` and `s`, such as `05d` or `.2f`. Undefined for any other. */
export function printf(format: string, value: unknown): string | undefined {
  const [, flags = '', width = '', precision, type] =
    /^([-+0]*)(\d{0,2})(?:\.(\d\d?))?([difs])$/.exec(format) ?? []
  if (type === undefined) return undefined
  const pad = (text: string): string => text[flags.includes('-') ? 'padEnd' : 'padStart'](Number(width))
  if (type === 's') return pad(String(value).slice(0, Number(precision ?? Number.POSITIVE_INFINITY)))

  const number = Number(value)
  if (!Number.isFinite(number)) return undefined
  const sign = number < 0 ? '-' : flags.includes('+') ? '+' : ''
  const size = Math.abs(number)
  const digits =
    type === 'f'
      ? size.toFixed(Number(precision ?? 6))
      : String(Math.trunc(size)).padStart(Number(precision), '0')
  return pad(
    sign + (/^[^-]*0[^-]*$/.test(flags) ? digits.padStart(Number(width) - sign.length, '0') : digits),
  )
}
