import type { Scope } from '../core/scope.js'
import { type Field, unknownField } from '../fields/field.js'
import type { ModelDescription } from '../records/model.js'
import type { Measure } from '../search/aggregates.js'
import { valueWriter } from './value-html.js'

/** Two digits after the point, or more where that would leave fewer than two in all. */
const rounding = new Intl.NumberFormat('en', {
  useGrouping: false,
  maximumFractionDigits: 2,
  maximumSignificantDigits: 2,
  roundingPriority: 'morePrecision',
})

/** A count, or a statistic as its field's values are shown. Only an average is rounded. */
export function figureHtml(
  scope: Scope,
  model: ModelDescription | undefined,
  { kind, column }: Measure,
  value: unknown,
): string {
  if (kind === 'count') return valueWriter(scope, kind, unknownField)(value)
  const field: Field = { ...(model?.schema.fields?.get(column) ?? unknownField), choices: undefined }
  if (kind !== 'average' || value === null) return valueWriter(scope, column, field)(value)
  const rounded = rounding.format(value as number)
  return valueWriter(scope, column, field)(field.type === 'string' ? rounded : Number(rounded))
}
