import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { TextTree } from '../../views-runtime/texts/flatten-texts.js'
import { filesBelow, shown } from './app-files.js'
import { optionFolder } from './app-folders.js'
import { InvalidLocaleFileError } from './errors.js'
import type { Config } from './load-config.js'
import { type LocaleDocument, readLocaleFile } from './read-locale-file.js'

export interface Locales {
  /** By language. */
  readonly texts: Readonly<Record<string, TextTree>>
  /** What they were read from. None where the option holds the texts. */
  readonly documents: readonly LocaleDocument[]
}

export function loadLocales({ options: { locales }, folders }: Config): Locales {
  if (typeof locales === 'object' && !(locales instanceof URL)) return { texts: locales, documents: [] }

  const folder = locales
    ? optionFolder('locales', locales, folders.source)
    : [folders.code, folders.source].map((root) => join(root, 'config/locales')).find(existsSync)
  const documents = (folder ? filesBelow(folder) : [])
    .filter(([path]) => /\.(?:ya?ml|json)$/i.test(path))
    .flatMap(([, file]) => readLocaleFile(file))
  const texts = Object.create(null)
  for (const document of documents) merge(texts, document.texts, [], document)
  return { texts, documents }
}

function merge(
  into: Record<string, TextTree[string]>,
  from: TextTree,
  path: readonly string[],
  document: LocaleDocument,
): void {
  for (const [key, value] of Object.entries(from)) {
    const earlier = into[key]
    if (value === null || value === earlier) continue
    if (typeof value === 'object' && typeof (earlier ?? value) === 'object') {
      into[key] = earlier ?? Object.create(null)
      merge(into[key] as typeof into, value, [...path, key], document)
    } else if (earlier === undefined) {
      into[key] = value
    } else {
      const reason = `${[...path, key].join('.')} has another value in an earlier locale file. Remove one of the two.`
      throw new InvalidLocaleFileError(shown(document.file), document.lineOf([...path, key]), reason)
    }
  }
}
