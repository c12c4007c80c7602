import type { ComponentChildren } from 'preact'
import type { Locals, LocalsOf, PartialPattern } from '../core/registry.js'
import { subjectScope } from '../core/scope.js'
import type { Subject } from '../records/subject.js'
import { useScope } from '../rendering/current-scope.js'
import { renderItems, renderNewRecord, renderPartial } from '../rendering/render-view.js'

interface PartialProps<Pattern> {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly view: Pattern
}

/** A partial. Further props and the children are its locals. */
export function Render<Pattern extends PartialPattern>(
  props: PartialProps<Pattern> & NoInfer<LocalsOf<Pattern>>,
): ComponentChildren {
  const { of, view, ...locals } = props as PartialProps<string> & Locals
  return renderPartial(subjectScope(useScope(), props), view, locals)
}

/** A partial once for each item of the collection, with the local `index`. */
export function RenderCollection<Pattern extends PartialPattern>(
  props: PartialProps<Pattern> & {
    /** What to show for a collection without items. */
    readonly empty?: ComponentChildren
  } & NoInfer<Omit<LocalsOf<Pattern>, 'index'>>,
): ComponentChildren {
  const { of, view, empty, ...locals } = props
  const rows = renderItems(
    subjectScope(useScope(), props),
    view,
    Object.keys(locals).length > 0 ? locals : undefined,
  )
  return rows ?? empty
}

/** A partial once, for a new record that joins no collection. */
export function RenderCollectionBuild<Pattern extends PartialPattern>(
  props: PartialProps<Pattern> & NoInfer<LocalsOf<Pattern>>,
): ComponentChildren {
  const { of, view, ...locals } = props as PartialProps<string> & Locals
  return renderNewRecord(subjectScope(useScope(), props), view, locals)
}
