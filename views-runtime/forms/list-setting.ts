import type { Place } from '../place.js'
import { resourceNameOf, type Scope } from '../scope.js'
import type { Visit } from '../visit.js'
import type { FormType } from './form-types.js'

/** Where sort and page links get their texts and class names from. */
export function listSetting(scope: Scope): { visit: Visit; place: Place; type: FormType } {
  const { visit } = scope
  const { site } = visit
  const place = scope.place ?? site.place(resourceNameOf(scope) ?? 'resources', site.defaultContext)
  return { visit, place, type: site.formTypes.get(site.defaultFormType) as FormType }
}
