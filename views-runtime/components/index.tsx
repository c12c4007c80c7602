import type { ComponentChildren, VNode } from 'preact'
import type { Locals, LocalsOf, PartialPattern, TextPattern } from '../core/registry.js'
import { subjectScope } from '../core/scope.js'
import { FieldLabel, FieldValue } from '../display/field-value.js'
import { Chart } from '../figures/chart.js'
import { Stat } from '../figures/stat.js'
import { FormFor } from '../forms/form-for.js'
import type { TextValues } from '../languages/template.js'
import { BrandLink, DocumentTitle } from '../links/brand.js'
import { GlobalSearch } from '../links/global-search.js'
import { LinkTo, LinkToIf, LinkToUnless } from '../links/link-to.js'
import { Navigation } from '../links/navigation.js'
import { Pagination, SortLink } from '../lists/search-links.js'
import { Table } from '../lists/table.js'
import type { Subject } from '../records/subject.js'
import { readContent, storeContent } from '../rendering/content.js'
import { InScope, useScope } from '../rendering/current-scope.js'
import { renderItems, renderNewRecord, renderPartial, renderSlot } from '../rendering/render-view.js'
import { richPatternText } from '../texts/pattern-text.js'

interface PartialProps<Pattern> {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly view: Pattern
}

/** A partial. Further props and the children are its locals. */
function Render<Pattern extends PartialPattern>(
  props: PartialProps<Pattern> & NoInfer<LocalsOf<Pattern>>,
): ComponentChildren {
  const { of, view, ...locals } = props as PartialProps<string> & Locals
  return renderPartial(subjectScope(useScope(), props), view, locals)
}

/** A partial once for each item of the collection, with the local `index`. */
function RenderCollection<Pattern extends PartialPattern>(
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
function RenderCollectionBuild<Pattern extends PartialPattern>(
  props: PartialProps<Pattern> & NoInfer<LocalsOf<Pattern>>,
): ComponentChildren {
  const { of, view, ...locals } = props as PartialProps<string> & Locals
  return renderNewRecord(subjectScope(useScope(), props), view, locals)
}

/** A partial that the app may have or not: `index_top`, or `layouts/head`. Further props are its locals. */
function Slot({ view, ...locals }: { readonly view: string } & Locals): ComponentChildren {
  return renderSlot(useScope(), view, locals)
}

interface ContentProps {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly name: string
  readonly children?: ComponentChildren
}

/** Stores its children for the subject. They keep the subject that is current here, wherever they are shown. */
function ContentFor(props: ContentProps): null {
  const current = useScope()
  const { children } = props
  const value = typeof children === 'object' ? <InScope scope={current}>{children}</InScope> : children
  storeContent(subjectScope(current, props), props.name, value)
  return null
}

/** What is stored for the subject, or else its own children. */
function Content(props: ContentProps): ComponentChildren {
  return (readContent(subjectScope(useScope(), props), props.name) as ComponentChildren) ?? props.children
}

interface TProps {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly k: TextPattern
  /** What fills the text's placeholders. A value may be JSX. */
  readonly values?: TextValues
}

/** A text. */
function T(props: TProps): ComponentChildren {
  return richPatternText(subjectScope(useScope(), props), props.k, props.values)
}

/** Links the stylesheet of the default views. It belongs in a layout's `<head>`. */
function Stylesheet(): VNode {
  return <link rel="stylesheet" href={useScope().visit.assetPath('style.css')} />
}

/** The components that work out views, URLs, verbs and labels from the current record and context. */
export const R = {
  Render,
  RenderCollection,
  RenderCollectionBuild,
  Slot,
  T,
  LinkTo,
  LinkToIf,
  LinkToUnless,
  ContentFor,
  Content,
  Brand: BrandLink,
  Title: DocumentTitle,
  GlobalSearch,
  Navigation,
  Stylesheet,
  FieldLabel,
  FieldValue,
  FormFor,
  Table,
  SortLink,
  Pagination,
  Stat,
  Chart,
} as const
