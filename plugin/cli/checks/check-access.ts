import { join } from 'node:path'
import { placeName } from '../../../views-runtime/core/place.js'
import { isChosen } from '../../../views-runtime/records/model.js'
import { allRules } from '../../access/rules.js'
import type { App } from '../../app/load-app.js'
import { type Finding, warningAt } from './finding.js'

const listed = (names: readonly string[]): string => [...new Set(names)].join(', ')

/** What an app with rules of access leaves open for want of `strictAccess`. It needs the routes checked first. */
export function checkAccess({ site, options, folders }: App): Finding[] {
  const rules = allRules(site)
  const scoped = new Set(rules.flatMap(({ scope, definition }) => (scope ? definition.name : [])))
  if (options.strictAccess !== undefined || (!options.authorize && scoped.size === 0)) return []
  const isGuarded = (resource: string): boolean => options.authorize !== undefined || scoped.has(resource)
  const served = new Set(rules.map(({ place }) => placeName(place)))
  const gaps = {
    'The ability does not narrow the lists of': options.authorize
      ? rules.flatMap(({ scope, place }) => (scope ? [] : placeName(place)))
      : [],
    'A hidden parent does not close the routes of': site.routes
      .filter(({ parents, shallowParents }) =>
        [...parents, ...shallowParents].some(({ resource }) => isGuarded(resource)),
      )
      .map(placeName),
    'Hidden records are named and can be chosen in': [...site.models.values()].flatMap(
      ({ name, associations }) =>
        [...(associations?.values() ?? [])].flatMap((each) =>
          isChosen(each) && isGuarded(each.target.name) ? `${name}.${each.foreignKey}` : [],
        ),
    ),
    'The ability is not asked, unless they call r.authorize(), for the actions of': options.authorize
      ? site.routes.map(placeName).filter((name) => !served.has(name))
      : [],
  }
  const lines = Object.entries(gaps).flatMap(([gap, names]) =>
    names.length > 0 ? `\n  ${gap} ${listed(names)}.` : [],
  )
  const advice =
    'This app has rules of access, but no strictAccess. Set it to true, or to false to keep things as they are.'
  return [
    warningAt({ file: join(folders.source, 'config/magic-resource.ts'), line: 1 }, advice + lines.join('')),
  ]
}
