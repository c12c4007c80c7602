import type { Place } from '../place.js'
import { placeOfScope, type Scope } from '../scope.js'
import type { Visit } from '../visit.js'
import type { FormType } from './form-types.js'

/** Where sort and page links get their texts and class names from. */
export function listSetting(scope: Scope): { visit: Visit; place: Place; type: FormType } {
  const { visit } = scope
  const { site } = visit
  return { visit, place: placeOfScope(scope), type: site.formTypes.get(site.defaultFormType) as FormType }
}
