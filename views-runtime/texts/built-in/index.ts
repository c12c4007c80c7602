import type { TextTree } from '../flatten-texts.js'
import { actionTexts } from './actions.js'
import { defaultViewTexts } from './default-views.js'
import { errorPageTexts } from './error-pages.js'
import { formTexts } from './forms.js'

function textsIn(language: 'en' | 'de'): TextTree {
  return {
    resources: { ...actionTexts[language], ...formTexts[language], ...defaultViewTexts[language] },
    errors: errorPageTexts[language],
  }
}

/** The texts that the package ships, in the shape of the `locales` option. */
export const builtInTexts: Readonly<Record<string, TextTree>> = { en: textsIn('en'), de: textsIn('de') }
