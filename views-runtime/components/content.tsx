import type { ComponentChildren } from 'preact'
import { readContent, storeContent } from '../content.js'
import { subjectScope } from '../scope.js'
import type { Subject } from '../subject.js'
import { InScope, useScope } from '../views/current-scope.js'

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
