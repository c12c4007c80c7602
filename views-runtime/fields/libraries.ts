import type { StandardSchemaV1 } from '@standard-schema/spec'

/** The standard's issue, with what Zod and Valibot add to it. */
export interface Issue extends StandardSchemaV1.Issue {
  readonly code?: string
  readonly kind?: string
  readonly type?: string
  readonly format?: string
  readonly inclusive?: boolean
  readonly minimum?: unknown
  readonly maximum?: unknown
  readonly divisor?: unknown
  readonly values?: unknown
  readonly requirement?: unknown
  readonly lang?: string
}

export function issuePath({ path = [] }: Pick<Issue, 'path'>): string[] {
  return Array.from(path, (segment) => String(typeof segment === 'object' ? segment.key : segment))
}

/** Whether the value has the wrong type, as far as the library tells. */
export function isTypeIssue({ code, kind }: Issue): boolean {
  return code === 'invalid_type' || kind === 'schema'
}

/** What we read of a Zod 4 schema, classic or mini. The peer range in package.json bounds it. */
export interface Zod {
  readonly _zod: {
    readonly def: ZodDefinition
    readonly bag: { readonly Class?: unknown }
    readonly constr: new (def: ZodDefinition) => Zod & StandardSchemaV1
    /** Set where an object may lack the field. */
    readonly optin?: string
    /** What a lazy schema stands for. */
    readonly innerType?: Zod
    run(payload: Payload, context: object): Payload | Promise<Payload>
  }
  meta?(): { readonly format?: string } | undefined
}

export interface ZodDefinition extends ZodCheckDefinition {
  readonly type: string
  readonly checks?: readonly ZodCheck[]
  readonly defaultValue?: unknown
  readonly shape?: Readonly<Record<string, Zod>>
  readonly catchall?: Zod
  readonly element?: Zod
  readonly valueType?: Zod
  readonly items?: readonly Zod[]
  readonly options?: readonly Zod[]
  readonly discriminator?: string
  readonly innerType?: Zod
  readonly in?: Zod
  readonly out?: Zod
  readonly left?: Zod
  readonly right?: Zod
}

export interface ZodCheck {
  readonly _zod: { readonly def: ZodCheckDefinition; check(payload: Payload): unknown }
}

/** A format such as `z.email()` is a schema and a check at once. */
interface ZodCheckDefinition {
  readonly check?: string
  readonly format?: string
  readonly precision?: number | null
  readonly local?: boolean
  readonly value?: unknown
  readonly inclusive?: boolean
}

/** A value on its way through a schema. */
export interface Payload {
  value: unknown
  readonly issues: { readonly code?: string; readonly message?: string; readonly path?: PropertyKey[] }[]
}

export function isZod(schema: StandardSchemaV1): schema is StandardSchemaV1 & Zod {
  return schema['~standard'].vendor === 'zod' && '_zod' in schema
}

interface ZodConfiguration {
  localeError?(issue: object): string | { readonly message: string } | null | undefined
}

/** How the language of `z.config()` words an issue that has no message of its own. */
export function zodLocaleMessage(issue: object, input: unknown): string | undefined {
  const { __zod_globalConfig: configuration } = globalThis as { __zod_globalConfig?: ZodConfiguration }
  try {
    const worded = configuration?.localeError?.({ ...issue, input })
    return typeof worded === 'string' ? worded : worded?.message
  } catch {
    // Another library's issue may share a code with one of Zod's, and lack its details.
    return undefined
  }
}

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

/** Whether a schema is sure to look at each field alone: it has no rule or transform across them. */
export function isPlainObjectSchema(schema: StandardSchemaV1): boolean {
  if (isZod(schema)) return schema._zod.def.type === 'object' && !schema._zod.def.checks?.length
  return isValibot(schema) && schema.entries !== undefined && schema.pipe === undefined
}

const lengthChecks = ['min_length', 'max_length', 'length_equals', 'length', 'non_empty']

function isPlainZodList({ _zod: { def } }: Zod): boolean {
  if (def.checks?.some(({ _zod }) => !lengthChecks.includes(_zod.def.check ?? ''))) return false
  return (
    def.type === 'array' ||
    (def.type !== 'catch' && def.innerType !== undefined && isPlainZodList(def.innerType))
  )
}

function isPlainValibotList({ type, wrapped, pipe: [first, ...actions] = [] }: Valibot): boolean {
  if (actions.some((action) => action.kind !== 'metadata' && !lengthChecks.includes(action.type)))
    return false
  const inner = first ?? wrapped
  return inner ? isPlainValibotList(inner) : type === 'array'
}

/** Whether a schema is sure to ask nothing of one of its lists as a whole, except for its length. */
export function isPlainListIn(schema: StandardSchemaV1, name: string): boolean {
  if (!isPlainObjectSchema(schema)) return false
  const zod = isZod(schema) && schema._zod.def.shape?.[name]
  const valibot = isValibot(schema) && schema.entries?.[name]
  return zod ? isPlainZodList(zod) : Boolean(valibot && isPlainValibotList(valibot))
}
