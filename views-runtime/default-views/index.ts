import type { View } from '../core/view.js'
import Layout from './layouts/application.js'
import BulkForm from './resources/_bulk_form.js'
import FormAttrs from './resources/_form_attrs.js'
import FormSearchAttrs from './resources/_form_search_attrs.js'
import History from './resources/_history.js'
import ImportChanges from './resources/_import_changes.js'
import ImportPreview from './resources/_import_preview.js'
import ListItem from './resources/_list_item.js'
import Losses from './resources/_losses.js'
import PageHeader from './resources/_page_header.js'
import Related from './resources/_related.js'
import SearchForm from './resources/_search.js'
import SortLinks from './resources/_sort_links.js'
import Tabs from './resources/_tabs.js'
import RecordView from './resources/_view.js'
import ActionPage from './resources/action.js'
import Bulk from './resources/bulk.js'
import Edit from './resources/edit.js'
import GlobalSearch from './resources/global_search.js'
import Import from './resources/import.js'
import Index from './resources/index.js'
import New from './resources/new.js'
import Show from './resources/show.js'

/** The views that end every lookup, in the shape of the `views` option. */
export const defaultViews: Readonly<Record<string, View>> = {
  'layouts/application': Layout,
  'resources/index': Index,
  'resources/show': Show,
  'resources/new': New,
  'resources/edit': Edit,
  'resources/_list_item': ListItem,
  'resources/bulk': Bulk,
  'resources/import': Import,
  'resources/_import_preview': ImportPreview,
  'resources/_import_changes': ImportChanges,
  'resources/action': ActionPage,
  'resources/global_search': GlobalSearch,
  'resources/_losses': Losses,
  'resources/_bulk_form': BulkForm,
  'resources/_history': History,
  'resources/_related': Related,
  'resources/_search': SearchForm,
  'resources/_sort_links': SortLinks,
  'resources/_tabs': Tabs,
  'resources/_view': RecordView,
  'resources/_page_header': PageHeader,
  'resources/_form_attrs': FormAttrs,
  'resources/_form_search_attrs': FormSearchAttrs,
}
