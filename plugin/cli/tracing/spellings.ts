import type { Place } from '../../../views-runtime/core/place.js'
import type { Site } from '../../../views-runtime/core/site.js'
import { type PatternKind, spell } from '../../../views-runtime/patterns/parse-pattern.js'
import { filesAt } from '../../../views-runtime/rendering/find-view.js'
import type { MentionKind } from '../sources/mention.js'
import { textNamesAt } from './find-text.js'

/** The patterns of an app that a template such as `status_${status}` may stand for. */
export function patternsMatching(
  site: Site,
  places: readonly Place[],
  kind: MentionKind,
  shape: RegExp,
): string[] {
  const patterns = places.flatMap((place) => {
    const [patternKind, names] = namesAt(site, place, kind)
    return names.flatMap((identifier) =>
      [undefined, place.resource].flatMap((resource) =>
        [undefined, place.context].map((context) =>
          spell({ kind: patternKind, resource, context, identifier }),
        ),
      ),
    )
  })
  return [...new Set(patterns)].filter((pattern) => shape.test(pattern))
}

function namesAt(site: Site, place: Place, kind: MentionKind): [PatternKind, string[]] {
  if (kind === 'text') return ['text', textNamesAt(site.texts, place)]
  if (kind !== 'partial' && kind !== 'page') return ['action', [...place.targets.keys()]]
  return ['view', filesAt(site.views, place).map((file) => file.replace(/^_/, ''))]
}
