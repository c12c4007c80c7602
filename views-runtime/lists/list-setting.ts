import type { FormType } from '../core/form-type.js'
import type { Place } from '../core/place.js'
import { placeOfScope, type Scope } from '../core/scope.js'
import type { Visit } from '../core/visit.js'

/** Where sort and page links get their texts and class names from. */
export function listSetting(scope: Scope): { visit: Visit; place: Place; type: FormType } {
  const { visit } = scope
  const { site } = visit
  return { visit, place: placeOfScope(scope), type: site.formTypes.get(site.defaultFormType) as FormType }
}
