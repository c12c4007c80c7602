import { FieldLabel, FieldValue } from '../display/field-value.js'
import { FormFor } from '../forms/form-for.js'
import { LinkTo, LinkToIf, LinkToUnless } from '../links/link-to.js'
import { Navigation } from '../links/navigation.js'
import { Pagination, SortLink } from '../lists/search-links.js'
import { Table } from '../lists/table.js'
import { Content, ContentFor } from './content.js'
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
  FormFor,
  Table,
  SortLink,
  Pagination,
} as const
