import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { RelatedList, Timeline } from '../../lists/list-locals.js'

interface Locals {
  readonly parent?: object
  readonly related?: Iterable<RelatedList>
  readonly moreLists?: readonly { readonly label: string; readonly href: string }[]
  readonly timeline?: Timeline
}

export default function Show({ r, ...locals }: ViewProps<object, Locals>): VNode {
  const { parent, related = [], moreLists = [], timeline } = locals
  const { names, nested, actions, returnTo } = useOutline()
  const params = { _return: returnTo }
  r.title = r.t('title_show', names)
  return (
    <>
      <R.Render view="page_header" parent={parent}>
        <R.Slot {...locals} view="show_actions" />
        {nested.map(({ label, href }) => (
          <a class="mr-button" href={href}>
            {label}
          </a>
        ))}
        {actions.map((action) => (
          // magic-resource-ignore: the outline lists only actions that have a route
          <R.LinkTo to={action} params={params} class="mr-button" />
        ))}
        {r.can('edit') && <R.LinkTo to="edit" params={params} class="mr-button mr-button-primary" />}
        {r.can('destroy') && <R.LinkTo to="destroy" params={params} class="mr-button mr-button-danger" />}
      </R.Render>
      <R.Slot {...locals} view="show_top" />
      <R.Render view="view" />
      {[...related].map((list) => (
        <R.Render view="related" list={list} />
      ))}
      {moreLists.length > 0 && (
        <section class="mr-related">
          <h2>{r.t('index_more_lists')}</h2>
          <ul class="mr-more-lists">
            {moreLists.map(({ label, href }) => (
              <li>
                <a href={href}>{label}</a>
              </li>
            ))}
          </ul>
        </section>
      )}
      <R.Slot {...locals} view="show_bottom" />
      {timeline && <R.Render view="history" timeline={timeline} />}
    </>
  )
}
