import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'

export default function Show({ r, parent }: ViewProps<object, { parent?: object }>): VNode {
  const { names, nested } = useOutline()
  r.title = r.t('title_show', names)
  return (
    <>
      <R.Render view="page_header" parent={parent}>
        {nested.map(({ label, href }) => (
          <a class="mr-button" href={href}>
            {label}
          </a>
        ))}
        {r.can('edit') && <R.LinkTo to="edit" class="mr-button mr-button-primary" />}
        {r.can('destroy') && <R.LinkTo to="destroy" class="mr-button mr-button-danger" />}
      </R.Render>
      <R.Render view="view" />
    </>
  )
}
