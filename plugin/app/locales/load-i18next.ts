import type { i18n } from 'i18next'
import { defaultNamespace } from '../../../views-runtime/languages/text-source.js'

/**
 * Has the app's own instance load every language that it names, because a view cannot wait for a backend.
 * Gives a warning for each that it has no texts in.
 */
export async function loadI18next(i18next: i18n, defaultLocale: string | undefined): Promise<string[]> {
  if (!i18next.isInitialized) await new Promise((resolve) => i18next.on('initialized', resolve))
  const { supportedLngs, preload } = i18next.options
  const named = new Set([...(supportedLngs || []), ...(preload || [])])
  named.delete('cimode')
  await i18next.loadLanguages([...named, ...(defaultLocale ? [defaultLocale] : [])])

  const namespace = defaultNamespace(i18next)
  const hasTexts = (code: string): boolean =>
    [code, code.replace(/[-_].*/, '')].some((each) => i18next.hasResourceBundle(each, namespace))
  return [...named]
    .filter((code) => !hasTexts(code))
    .map(
      (code) => `i18next could not load the namespace "${namespace}" in ${code}, so ${code} is not offered.`,
    )
}
