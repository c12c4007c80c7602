import { listOf, raw, type Sql, sql } from '../sql/fragment.js'
import type { Column } from '../values/column.js'
import {
  countLike,
  dateAt,
  julian,
  microsecondsOf,
  millisecondsPerDay,
  unixUnits,
} from '../values/moments.js'

/** Only a key is read, and so compared, more finely than by the millisecond. */
export function comparedMoment(value: unknown, { isKey }: Column): bigint | undefined {
  const microseconds = microsecondsOf(value)
  return isKey || microseconds === undefined ? microseconds : BigInt(dateAt(microseconds).getTime()) * 1000n
}

function julianText(day: string): string {
  return `cast(round((${day} - ${julian.epoch}) * ${millisecondsPerDay}) as integer) * 1000`
}

function countText(count: string): string {
  const cases = unixUnits.map(({ below, perSecond }) => {
    const scaled = perSecond > 1_000_000n ? `${count} / 1000` : `${count} * ${1_000_000n / perSecond}`
    return `when ${count} > -${below} and ${count} < ${below}
      then iif(typeof(${count}) = 'real', cast(round(${scaled}) as integer), ${scaled})`
  })
  return `case when ${count} >= ${julian.first} and ${count} < ${julian.last}
    then ${julianText(count)}
    ${cases.join(' ')} end`
}

/** What `comparedMoment` makes of a column's values, in SQL. Null for what is no moment. */
export function momentSql(reference: Sql, { isKey }: Column): Sql {
  const value = reference.text
  const step = isKey ? 1 : 1000
  const fraction = `cast(substr(${value}, 20, ${isKey ? 7 : 4}) as real)`
  // The first case is the quick way for most texts. `julianday` would round a fourth digit of the seconds.
  return raw(`case
    when ${value} glob '????-??-??T??:??:??.???Z' or ${value} glob '????-??-?? ??:??:??'
      then ${julianText(`julianday(${value})`)}
    when ${value} glob '[0-9][0-9][0-9][0-9]-*' then iif(substr(${value}, 20, 1) = '.',
      strftime('%s', substr(${value}, 1, 19) || ltrim(substr(${value}, 21), '0123456789')) * 1000000
        + cast(round(${fraction} * 1000000) as integer),
      strftime('%s', ${value}) * 1000000)
    when typeof(${value}) in ('integer', 'real') or (length(${value}) >= 9 and ${value} not glob '*[^0-9.]*')
      then ${countText(`(${value} + 0)`)} / ${step} * ${step}
    end`)
}

/** Holds for every way of writing a moment, and for little else. An index can serve it. */
export function isNearSql(reference: Sql, microseconds: bigint): Sql {
  const day = (offset: number): string =>
    new Date(dateAt(microseconds).getTime() + offset * millisecondsPerDay).toISOString().slice(0, 10)
  const seconds = microseconds / 1_000_000n
  const julianDay = Number(countLike(microseconds, julian.epoch, true))
  const ranges = [
    [day(-1), day(2).replace(/^\+.*/, ':')],
    [julianDay - 1, julianDay + 1],
    ...unixUnits
      .map(({ perSecond }) => [(seconds - 1n) * perSecond, (seconds + 1n) * perSecond])
      .filter((range) => range.every((end) => BigInt.asIntN(64, end) === end)),
  ]
  const tests = ranges.map(([from, to]) => sql`${reference} between ${from} and ${to}`)
  return sql`(${listOf(tests, ' or ')})`
}
