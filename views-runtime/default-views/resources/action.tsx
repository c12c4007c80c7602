import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import type { ActionPattern } from '../../core/registry.js'
import { useOutline } from '../../display/use-outline.js'
import type { FormErrors } from '../../fields/form-errors.js'
import type { ViewProps } from '../../handle/view-handle.js'

interface Locals {
  readonly parent?: object
  readonly action: ActionPattern
  readonly title: string
  /** Set where there is nothing to fill in, and nothing else to read. */
  readonly question?: string
  readonly hasInput: boolean
  /** Whether it deletes the record for good. */
  readonly isDangerous: boolean
  readonly errors?: FormErrors
  readonly collections?: Readonly<Record<string, readonly object[]>>
  /** The other records that go with this one, by kind: "2 albums". */
  readonly losses: readonly string[]
  /** What the form must send as `_confirmed`. */
  readonly confirmation: string
  readonly back: string
}

export default function ActionPage({
  r,
  parent,
  action,
  title,
  question,
  hasInput,
  isDangerous,
  errors,
  collections,
  losses,
  confirmation,
  back,
}: ViewProps<object, Locals>): VNode {
  const { returnTo } = useOutline()
  r.title = title
  return (
    <div class="mr-narrow">
      <R.Render view="page_header" parent={parent} />
      <div class="mr-panel mr-sheet">
        <R.FormFor to={action} params={{ _return: returnTo }} errors={errors} collections={collections}>
          {(f) => (
            <>
              <input type="hidden" name="_confirmed" value={confirmation} />
              <f.Errors />
              {question && <p class="mr-question">{question}</p>}
              {hasInput && <f.Inputs />}
              {losses.length > 0 && <R.Render view="losses" losses={losses} />}
              <div class="mr-actions">
                <f.Submit class={isDangerous ? 'mr-submit-danger' : undefined} />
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
