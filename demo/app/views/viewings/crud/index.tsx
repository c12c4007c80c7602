import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Viewing } from '../../../models/viewing.js'

export default function Index({ r }: ViewProps<Viewing>): VNode {
  r.title = r.t('title_index')
  return (
    <>
      <R.Render view="page_header" />
      <R.Render view="list" />
    </>
  )
}
