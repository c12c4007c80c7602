import type { Input } from '../../../views-runtime/edits/input.js'
import { storedValues } from '../records.js'
import { type Texts, withTexts } from '../translations.js'
import type { Change, FormRecord } from './change.js'

export function planTranslations(
  { definition }: FormRecord,
  input: Input | undefined,
): Change['translations'] {
  const edited = [...definition.translated].map((name) => {
    const texts = [...(input?.children?.get(name)?.translations ?? [])].map(([tag, { value }]) => [
      tag,
      value ?? null,
    ])
    return [name, Object.fromEntries(texts)] as const
  })
  return Object.fromEntries(edited)
}

/** Joins the texts of each translated field into its column. It comes after `beforeSave`, which sees one text. */
export function withTranslations(change: Change): Change {
  const { definition, record, values, translations } = change
  const columns = [...(values ? definition.translated : [])].map((name) => {
    const own = values?.[name] as Texts[string] | undefined
    const edits = {
      ...(own !== undefined && { [definition.languages.all[0]]: own }),
      ...translations?.[name],
    }
    return [name, withTexts(storedValues(record)?.[name], edits)] as const
  })
  return { ...change, values: values && { ...values, ...Object.fromEntries(columns) } }
}
