import { formComponents } from '../forms/components.js'
import { FieldLabel, FieldValue } from '../records/field-value.js'
import { Content, ContentFor } from './content.js'
import { LinkTo, LinkToIf, LinkToUnless } from './link-to.js'
import { Navigation } from './navigation.js'
import { Render, RenderCollection, RenderCollectionBuild } from './render.js'
import { Stylesheet } from './stylesheet.js'
import { T } from './t.js'

/** The components that work out views, URLs, verbs and labels from the current record and context. */
export const R = {
  Render,
  RenderCollection,
  RenderCollectionBuild,
  T,
  LinkTo,
  LinkToIf,
  LinkToUnless,
  ContentFor,
  Content,
  Navigation,
  Stylesheet,
  FieldLabel,
  FieldValue,
  ...formComponents,
} as const
