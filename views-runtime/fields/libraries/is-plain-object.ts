import type { StandardSchemaV1 } from '@standard-schema/spec'
import { isValibot } from './valibot.js'
import { isZod } from './zod.js'

/** Whether a schema is sure to look at each field alone: it has no rule or transform across them. */
export function isPlainObjectSchema(schema: StandardSchemaV1): boolean {
  if (isZod(schema)) return schema._zod.def.type === 'object' && !schema._zod.def.checks?.length
  return isValibot(schema) && schema.entries !== undefined && schema.pipe === undefined
}
