import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'

export default function Forbidden({ r }: ViewProps): VNode {
  r.title = r.t('status_403_title')
  return (
    <section class="mr-error-page">
      <p class="mr-error-status">403</p>
      <h1>{r.title}</h1>
      <p>{r.t('status_403_text')}</p>
      <R.LinkTo of="sessions" to="sessions#new" class="mr-button mr-button-primary" />
    </section>
  )
}
