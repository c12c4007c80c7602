import { flattenTexts, pluralForms } from '../../../views-runtime/languages/flatten-texts.js'
import type { App } from '../../app/load-app.js'
import type { Location } from '../terminal/location.js'

export interface OwnText extends Location {
  readonly language: string
  /** `books.crud.title`, or `books.total_one` for a plural form. */
  readonly key: string
}

const pluralSuffix = new RegExp(`(?:_ordinal)?_(?:${pluralForms.join('|')})$`)

/** The texts of the app's locale files, with their lines. */
export function ownTexts({ locales }: App): OwnText[] {
  return locales.documents.flatMap(({ file, language, texts, lineOf }) =>
    [...flattenTexts(texts ?? {}, language)]
      .filter(([, text]) => typeof text === 'string')
      .map(([key]) => {
        const lines = [key, withoutPluralForm(key)].map((each) => lineOf(each.split('.')))
        return { language, key, file, line: Math.max(...lines) }
      }),
  )
}

/** `total_one` and `total_ordinal_one` become `total`. */
export function withoutPluralForm(key: string): string {
  return key.replace(pluralSuffix, '')
}
