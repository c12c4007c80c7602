import { type FormErrors, R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import { newPasswordSchema } from '../../models/session.js'

export default function AcceptInvitation({ r, errors }: ViewProps<object, { errors?: FormErrors }>): VNode {
  r.title = r.t('title_edit')
  return (
    <div class="mr-panel mr-sheet sign-in">
      <h1>{r.title}</h1>
      <R.FormFor to="update" schema={newPasswordSchema} errors={errors}>
        {(f) => (
          <>
            <f.Errors />
            <f.Input name="password" autocomplete="new-password" />
            <f.Submit />
          </>
        )}
      </R.FormFor>
    </div>
  )
}
