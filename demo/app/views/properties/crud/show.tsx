import { R, type Timeline, useOutline, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { Property } from '../../../models/property.js'
import type { Viewing } from '../../../models/viewing.js'

interface Locals {
  readonly viewings: Viewing[]
  readonly timeline: Timeline
}

export default function Show({ r, resource, viewings, timeline }: ViewProps<Property, Locals>): VNode {
  const params = { _return: useOutline().returnTo }
  const back = { _return: r.pathTo('show', params) }
  r.title = resource.title
  return (
    <>
      <R.Render view="page_header">
        <R.LinkTo to="edit" params={params} class="mr-button mr-button-primary" />
        <R.LinkTo to="reduce" params={back} class="mr-button" />
        <R.LinkTo to="print" class="mr-button" />
        <R.LinkTo to="destroy" params={params} class="mr-button mr-button-danger" />
      </R.Render>
      <R.Render view="view">
        <section>
          <h2>{r.t('label_owner_id')}</h2>
          {resource.owner && <R.Render of={resource.owner} view="users/card" />}
        </section>
        <section class="state">
          <R.Render view="state" />
          <R.LinkTo to="publish" params={back} class="mr-button" />
          <R.LinkTo to="withdraw" params={back} class="mr-button" />
        </section>
      </R.Render>
      {r('viewings').can('viewings#index') && (
        <section class="viewings">
          <div class="mr-header">
            <h2>
              <R.T of="viewings" k="viewings.name_plural" />
            </h2>
            <R.LinkTo of="viewings" to="viewings#new" class="mr-button" />
          </div>
          <R.Render of={viewings} view="viewings/list" />
        </section>
      )}
      <R.Render view="history" timeline={timeline} />
    </>
  )
}
