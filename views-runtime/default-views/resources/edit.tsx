import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'

interface Locals {
  readonly parent?: object
  /** The fields that this form may not write. */
  readonly locked?: readonly string[]
  readonly collections?: Readonly<Record<string, readonly object[]>>
}

export default function Edit({ r, parent, locked, collections }: ViewProps<object, Locals>): VNode {
  const { names, trail, returnTo } = useOutline(parent)
  const back = returnTo ?? trail.at(-1)?.href
  r.title = r.t('title_edit', names)
  return (
    <div class="mr-narrow">
      <R.Render view="page_header" parent={parent} />
      <div class="mr-panel mr-sheet">
        <R.FormFor to="update" collections={collections}>
          {(f) => (
            <>
              <f.Errors />
              <R.Render view="form_attrs" f={f} locked={locked} />
              <div class="mr-actions">
                <f.Submit />
                {back && (
                  <a class="mr-button" href={back}>
                    {r.t('form_cancel')}
                  </a>
                )}
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
