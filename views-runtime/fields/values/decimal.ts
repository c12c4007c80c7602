const numeral = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d+))?(?:e([+-]?\d+))?$/i

/** Beyond the range of a double, and so of what `Intl` and SQLite take. */
const mostDigits = 330

/** A number in JavaScript's spelling, without its exponent: `1.50e3` is `1500`. Zeros that end a fraction stay. */
export function decimalText(text: string): string | undefined {
  const [, sign, whole, fraction = '', exponent = 0] = numeral.exec(text) ?? []
  if (whole === undefined) return undefined
  const point = whole.length + Number(exponent)
  if (Math.abs(point) > mostDigits || fraction.length > mostDigits) return undefined
  const digits = `${whole}${fraction}`.padEnd(point, '0')
  const before = point > 0 ? digits.slice(0, point).replace(/^0+(?=\d)/, '') : '0'
  const after = point > 0 ? digits.slice(point) : '0'.repeat(-point) + digits
  return `${sign === '-' && /[1-9]/.test(digits) ? '-' : ''}${before}${after && `.${after}`}`
}

/** Whether a JavaScript number gives back every digit of a `decimalText`. */
export function fitsDouble(decimal: string): boolean {
  const shortest = decimal.includes('.') ? decimal.replace(/\.?0+$/, '') : decimal
  return decimalText(String(Number(decimal))) === shortest
}
