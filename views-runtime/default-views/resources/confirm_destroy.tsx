import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'

interface Locals {
  readonly parent?: object
  /** The other records that go with this one, by kind: "2 albums". */
  readonly losses: readonly string[]
  /** What the form must send as `_confirmed`. */
  readonly confirmation: string
  readonly back: string
}

export default function ConfirmDestroy({
  r,
  parent,
  losses,
  confirmation,
  back,
}: ViewProps<object, Locals>): VNode {
  const { names, returnTo } = useOutline()
  r.title = r.t('title_destroy', names)
  return (
    <div class="mr-narrow">
      <R.Render view="page_header" parent={parent} />
      <div class="mr-panel mr-sheet">
        <R.FormFor to="destroy" params={{ _return: returnTo }}>
          {() => (
            <>
              <input type="hidden" name="_confirmed" value={confirmation} />
              <R.Render view="losses" losses={losses} />
              <div class="mr-actions">
                <button type="submit" class="mr-button mr-button-danger">
                  {r.t('button_destroy')}
                </button>
                <a class="mr-button" href={back}>
                  {r.t('form_cancel')}
                </a>
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
