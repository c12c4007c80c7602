import { type FormErrors, R, type ViewProps } from 'magic-resource'
import { passwordChangeForm } from '../../auth/forms.js'

export default function ChangePassword({ r, errors }: ViewProps<object, { errors?: FormErrors }>) {
  r.title = r.t('button_change')
  return (
    <div class="mr-narrow">
      <header class="mr-header">
        <h1>{r.title}</h1>
      </header>
      <div class="mr-panel mr-sheet">
        <R.FormFor to="update" schema={passwordChangeForm} errors={errors}>
          {(f) => (
            <>
              <f.Errors />
              <f.Input name="current_password" autocomplete="current-password" />
              <f.Input name="password" autocomplete="new-password" />
              <div class="mr-actions">
                <f.Submit labelKey="button_change" />
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
