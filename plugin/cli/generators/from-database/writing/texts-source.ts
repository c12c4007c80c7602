import { stringify } from 'yaml'
import { humanize, type Inflector } from '../../../../../views-runtime/words/inflector.js'
import { snakeCase } from '../../../code/words.js'
import { withoutPluralForm } from '../../../project/own-texts.js'
import type { TablePlan } from '../planning/plan.js'

/** `ArtistId` is the artist where it is chosen, and an ID where it is typed. */
function labelOf(name: string, { table }: TablePlan): string {
  const words = snakeCase(name)
  const isChosen = table.foreignKeys.some(({ columns }) => columns.length === 1 && columns[0] === name)
  if (words === 'id') return 'ID'
  return (humanize(words) || name) + (words.endsWith('_id') && !isChosen ? ' ID' : '')
}

/** The names are the table's own words, with the accents that the resource's name has lost. */
export function textsSource(plan: TablePlan, language: string, inflector: Inflector): string {
  const { table, names, fields, timestamps = [] } = plan
  const words = snakeCase(table.name) || names.resource
  const isEnglish = /^\w*[a-z]$/.test(words)
  const plural = isEnglish ? inflector.plural(words) : words
  // The others would read as a pattern or as a plural form. They are labelled by their own words.
  const labelled = [...fields.map(({ name }) => name), ...timestamps].filter(
    (name) => !/[#/:]/.test(name) && withoutPluralForm(`label_${name}`) === `label_${name}`,
  )
  const texts = {
    name_singular: humanize(isEnglish ? inflector.singular(plural) : words),
    name_plural: humanize(plural),
    ...Object.fromEntries(labelled.map((name) => [`label_${name}`, labelOf(name, plan)])),
  }
  return stringify({ [language]: { [names.resource]: texts } })
}
