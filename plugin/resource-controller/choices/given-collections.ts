import { pathBelow } from '../../../views-runtime/fields/error-path.js'
import type { Field } from '../../../views-runtime/fields/field.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { knownFacts } from '../../models/table-facts.js'
import { InvalidResourceController } from '../errors.js'
import type { Exchange } from '../exchange.js'

export type Fields = ReadonlyMap<string, Field>
type Collections = Readonly<Record<string, object | undefined>>

/** The names of some fields and of those inside them, each alone and with its path. */
function fieldNames(fields: Fields, path = '', around: readonly Fields[] = []): string[] {
  return [...fields].flatMap(([name, field]) => {
    const inner = (field.items ?? field).fields
    const below =
      inner && !around.includes(inner) ? fieldNames(inner, pathBelow(path, name), [...around, fields]) : []
    return [name, pathBelow(path, name), ...below]
  })
}

/** What the `collections` step gives. A misspelt name would leave its field open to any value. */
export async function givenCollections({ definition, options, request }: Exchange): Promise<Collections> {
  const given = await options.collections?.(request)
  if (!given || definition.fields.size === 0) return given ?? {}
  const fields = fieldNames(definition.fields)
  const known = new Set([...fields, ...(knownFacts(definition)?.columns.keys() ?? [])])
  for (const name of Object.keys(given)) {
    // A name that resembles no field may serve a view of the app's own.
    const advice = known.has(name)
      ? ''
      : didYouMean(
          name,
          fields.filter((field) => !Object.hasOwn(given, field)),
        )
    if (advice)
      throw new InvalidResourceController(
        definition.name,
        `collections names "${name}", which is no field.${advice}`,
      )
  }
  return given
}
