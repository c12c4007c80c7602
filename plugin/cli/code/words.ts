import { underscore } from '../../../views-runtime/words/inflector.js'

/** `Order Details`, `OrderDetails` and `order-details` become `order_details`. */
export function snakeCase(name: string): string {
  return (underscore(name.normalize('NFC').replace(/IDs\b/, 'Ids')).match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join(
    '_',
  )
}

/** As `snakeCase`, and fit for files, URLs and identifiers: `Größe` becomes `grosse`. */
export function plainName(name: string): string {
  return snakeCase(name)
    .normalize('NFKD')
    .replace(/(?<=[a-z])\p{M}+/gu, '')
    .normalize('NFC')
    .replaceAll('ß', 'ss')
    .replace(/[^\p{L}\p{Nd}_]/gu, '')
}

/** The first of some names that is free, or else the last with a number. */
export function firstFree(candidates: readonly string[], isFree: (name: string) => boolean): string {
  let name = candidates.find(isFree)
  for (let number = 2; name === undefined; number++) name = [`${candidates.at(-1)}_${number}`].find(isFree)
  return name
}
