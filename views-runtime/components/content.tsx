import type { ComponentChildren } from 'preact'
import { subjectScope } from '../core/scope.js'
import type { Subject } from '../records/subject.js'
import { readContent, storeContent } from '../rendering/content.js'
import { InScope, useScope } from '../rendering/current-scope.js'

interface ContentProps {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly name: string
  readonly children?: ComponentChildren
}

/** Stores its children for the subject. They keep the subject that is current here, wherever they are shown. */
export function ContentFor(props: ContentProps): null {
  const current = useScope()
  const { children } = props
  const value = typeof children === 'object' ? <InScope scope={current}>{children}</InScope> : children
  storeContent(subjectScope(current, props), props.name, value)
  return null
}

/** What is stored for the subject, or else its own children. */
export function Content(props: ContentProps): ComponentChildren {
  return (readContent(subjectScope(useScope(), props), props.name) as ComponentChildren) ?? props.children
}
