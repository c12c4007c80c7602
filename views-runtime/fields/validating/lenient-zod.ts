import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Payload, Zod, ZodCheck, ZodDefinition } from '../libraries.js'
import { intendedOption, type Leniency, leniencyByEntry } from './leniency.js'

/** Validates with a copy of the schema that overlooks what the leniency allows, and runs all its other rules. */
export async function validateZodLeniently(
  schema: Zod,
  value: unknown,
  leniency: Leniency,
): Promise<StandardSchemaV1.Result<unknown>> {
  // Zod's own entry point builds the messages, but it tries a synchronous run first, which would ask the leniency
  // twice.
  const outcome = await lenient(schema, leniency, '')._zod.run({ value, issues: [] }, { async: true })
  const reporter = copy(schema, {})
  reporter._zod.run = () => outcome
  return reporter['~standard'].validate(value)
}

/** `route` tells apart the schemas that judge one place, such as the two sides of an intersection. */
function lenient(schema: Zod, leniency: Leniency | undefined, route: string): Zod {
  if (!leniency) return schema
  if (!leniency.isUntouched) {
    return withInternals(schema, {
      run(payload, context) {
        const checks = schema._zod.def.checks?.map((check, index) => excusing(check, leniency, route + index))
        const parts = lenientParts(schema, payload.value, leniency, route)
        return copy(schema, { ...parts, checks })._zod.run(payload, context)
      },
    })
  }
  return withInternals(schema, {
    optin: schema._zod.optin ?? 'optional',
    async run(payload, context) {
      const run = async (): Promise<Payload> => schema._zod.run({ value: payload.value, issues: [] }, context)
      if (!leniency.passes(payload.value)) return run()
      const outcome = await run().catch(() => undefined)
      return outcome?.issues.length === 0 ? outcome : payload
    },
  })
}

function lenientParts(schema: Zod, value: unknown, leniency: Leniency, route: string): object {
  const { def, innerType } = schema._zod
  const { shape, catchall, items, options } = def
  const below = (part: Zod, key: string): Zod => lenient(part, leniency.below(key), '')
  if (shape) {
    const unlisted = catchall ? Object.keys(value ?? {}).map((key) => [key, catchall] as const) : []
    const parts = [...new Map([...unlisted, ...Object.entries(shape)])]
    const isJudged = (key: string): boolean =>
      Object.hasOwn(shape, key) || (key !== '__proto__' && leniency.below(key) !== undefined)
    const judged = parts.filter(([key]) => isJudged(key))
    return { shape: Object.fromEntries(judged.map(([key, part]) => [key, below(part, key)])) }
  }
  if (items) return { items: items.map((item, index) => below(item, String(index))) }
  if (def.element) return { element: lenientEntries(def.element, value, leniency) }
  if (def.valueType) return { valueType: lenientEntries(def.valueType, value, leniency) }
  if (options) {
    const statedBound = def.discriminator ? options : [intendedOption(options, value)]
    return {
      options: options.map((option, index) =>
        statedBound.includes(option) ? lenient(option, leniency, `${route}${index}/`) : option,
      ),
    }
  }
  if (def.type === 'lazy' && innerType) return { getter: () => lenient(innerType, leniency, `${route}/`) }
  const wrapped = (['innerType', 'in', 'out', 'left', 'right'] as const).flatMap((name) =>
    def[name] ? [[name, lenient(def[name], leniency, `${route}${name}/`)]] : [],
  )
  return Object.fromEntries(wrapped)
}

function lenientEntries(schema: Zod, entries: unknown, leniency: Leniency): Zod {
  const byEntry = leniencyByEntry(leniency, entries)
  return withInternals(schema, {
    run: (payload, context) => lenient(schema, byEntry.get(payload.value), '')._zod.run(payload, context),
  })
}

function excusing(rule: ZodCheck, leniency: Leniency, name: string): ZodCheck {
  return withInternals(rule, {
    // Zod runs size checks that it recognises before the entries, and then relies on their issues. So this one is
    // disguised as custom.
    def: { ...rule._zod.def, check: 'custom' },
    check(payload) {
      const own: Payload = { value: payload.value, issues: [] }
      const settle = (): void => {
        const size = Array.isArray(own.value) ? own.value.length : ''
        const standing = own.issues.filter(
          ({ path = [], code, message }) => !leniency.excuses(path, `${name} ${size} ${code} ${message}`),
        )
        payload.value = own.value
        payload.issues.push(...standing)
      }
      const running = rule._zod.check(own)
      return running instanceof Promise ? running.then(settle) : settle()
    },
  })
}

function withInternals<Part extends Zod | ZodCheck>(part: Part, changes: Partial<Part['_zod']>): Part {
  return { _zod: Object.create(part._zod, Object.getOwnPropertyDescriptors(changes)) } as Part
}

/** Keeps getters, such as that of a computed default, and leaves behind what Zod has cached under `_` names. */
function copy({ _zod }: Zod, changes: object): Zod & StandardSchemaV1 {
  const kept = Object.entries(Object.getOwnPropertyDescriptors(_zod.def)).filter(([name]) => name[0] !== '_')
  const properties = { ...Object.fromEntries(kept), ...Object.getOwnPropertyDescriptors(changes) }
  return new _zod.constr(Object.defineProperties({}, properties) as ZodDefinition)
}
