import type { TextTree } from '../flatten-texts.js'
import de from './de.js'
import en from './en.js'

/** The texts that the package ships, in the shape of the `locales` option. */
export const builtInTexts: Readonly<Record<string, TextTree>> = { en, de }
