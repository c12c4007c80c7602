import { sql } from 'kysely'
import type { Sql } from '../sql/expressions.js'
import type { Column } from '../values/column.js'
import { timestampAsNumber } from '../values/timestamp-formats.js'
import { dateAt, julian, microsecondsOf, millisecondsPerDay, unixUnits } from '../values/timestamps.js'

/** A value in the microseconds that `timestampSql` gives. Only a key is compared more finely than by the millisecond. */
export function comparedTimestamp(value: unknown, { isKey }: Column): bigint | undefined {
  const microseconds = microsecondsOf(value)
  return isKey || microseconds === undefined ? microseconds : BigInt(dateAt(microseconds).getTime()) * 1000n
}

function julianSql(day: Sql): Sql {
  return sql`cast(round((${day} - ${sql.lit(julian.epoch)}) * ${sql.lit(millisecondsPerDay)}) as integer) * 1000`
}

/** The microseconds of a Julian day, or of Unix time in any unit. */
function numberSql(count: Sql): Sql {
  const cases = unixUnits.map(({ below, perSecond }) => {
    const scaled =
      perSecond > 1_000_000n ? sql`${count} / 1000` : sql`${count} * ${sql.lit(1_000_000n / perSecond)}`
    return sql`when ${count} > ${sql.lit(-below)} and ${count} < ${sql.lit(below)}
      then iif(typeof(${count}) = 'real', cast(round(${scaled}) as integer), ${scaled})`
  })
  return sql`case when ${count} >= ${sql.lit(julian.first)} and ${count} < ${sql.lit(julian.last)}
    then ${julianSql(count)}
    ${sql.join(cases, sql` `)} end`
}

/**
 * A column's timestamps in microseconds since 1970, however they are written. Null for any other value.
 * Apps have indexes on exactly this expression, which any change to it would leave unused.
 */
export function timestampSql(value: Sql, { isKey }: Column): Sql {
  const step = sql.lit(isKey ? 1 : 1000)
  const fraction = sql`cast(substr(${value}, 20, ${sql.lit(isKey ? 7 : 4)}) as real)`
  // `julianday` serves only the usual forms, since it would round a fourth digit of the seconds.
  return sql`case
    when ${value} glob '????-??-??T??:??:??.???Z' or ${value} glob '????-??-?? ??:??:??'
      then ${julianSql(sql`julianday(${value})`)}
    when ${value} glob '[0-9][0-9][0-9][0-9]-*' then iif(substr(${value}, 20, 1) = '.',
      strftime('%s', substr(${value}, 1, 19) || ltrim(substr(${value}, 21), '0123456789')) * 1000000
        + cast(round(${fraction} * 1000000) as integer),
      strftime('%s', ${value}) * 1000000)
    when typeof(${value}) in ('integer', 'real') or (length(${value}) >= 9 and ${value} not glob '*[^0-9.]*')
      then ${numberSql(sql`(${value} + 0)`)} / ${step} * ${step}
    end`
}

/** Holds for every way of writing a timestamp, and for little else. A plain index on the column can serve it. */
export function isNearSql(reference: Sql, microseconds: bigint): Sql {
  const date = (offset: number): string =>
    new Date(dateAt(microseconds).getTime() + offset * millisecondsPerDay).toISOString().slice(0, 10)
  const seconds = microseconds / 1_000_000n
  const julianDay = Number(timestampAsNumber(microseconds, 'julian day'))
  const ranges = [
    [date(-1), date(2).replace(/^\+.*/, ':')],
    [julianDay - 1, julianDay + 1],
    ...unixUnits
      .map(({ perSecond }) => [(seconds - 1n) * perSecond, (seconds + 1n) * perSecond])
      .filter((range) => range.every((end) => BigInt.asIntN(64, end) === end)),
  ]
  const tests = ranges.map(([from, to]) => sql`${reference} between ${from} and ${to}`)
  return sql`(${sql.join(tests, sql` or `)})`
}
