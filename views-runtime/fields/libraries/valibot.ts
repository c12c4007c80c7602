import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Issue } from './issues.js'

/** What we read of a Valibot schema or action. The peer range in package.json bounds it. */
export interface Valibot {
  readonly type: string
  readonly kind?: string
  readonly async?: boolean
  readonly pipe?: readonly Valibot[]
  readonly wrapped?: Valibot
  readonly default?: unknown
  readonly entries?: Readonly<Record<string, Valibot>>
  readonly rest?: Valibot
  readonly item?: Valibot
  readonly items?: readonly Valibot[]
  readonly value?: Valibot
  readonly options?: readonly unknown[]
  readonly getter?: (input: unknown) => Valibot | Promise<Valibot>
  readonly literal?: unknown
  readonly class?: unknown
  readonly requirement?: unknown
  readonly metadata?: { readonly format?: string }
  '~run'(dataset: Dataset, config: object): Dataset | Promise<Dataset>
}

/** A value on its way through a schema. */
export interface Dataset {
  readonly value: unknown
  readonly typed?: boolean
  readonly issues?: readonly Issue[]
}

export function isValibot(schema: StandardSchemaV1): schema is StandardSchemaV1 & Valibot {
  return schema['~standard'].vendor === 'valibot' && '~run' in schema
}

/** Whether an object may lack the entry. */
export function isOptionalEntry({ type }: Valibot): boolean {
  return type === 'optional' || type === 'exact_optional' || type === 'nullish'
}
