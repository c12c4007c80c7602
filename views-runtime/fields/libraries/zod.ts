import type { StandardSchemaV1 } from '@standard-schema/spec'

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
export interface ZodCheckDefinition {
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
