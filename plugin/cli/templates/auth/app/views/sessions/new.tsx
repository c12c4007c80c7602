import { type FormErrors, R, type ViewProps } from 'magic-resource'
import { signInForm } from '../../auth/forms.js'

export default function SignIn({
  r,
  errors,
  returnTo,
}: ViewProps<object, { errors?: FormErrors; returnTo?: unknown }>) {
  r.title = r.t('session_new')
  return (
    <div class="mr-narrow">
      <header class="mr-header">
        <h1>{r.title}</h1>
      </header>
      <div class="mr-panel mr-sheet">
        <R.FormFor to="create" params={{ return_to: returnTo }} schema={signInForm} errors={errors}>
          {(f) => (
            <>
              <f.Errors />
              <f.Input name="email" autocomplete="username" />
              <f.Input name="password" autocomplete="current-password" />
              <div class="mr-actions">
                <f.Submit labelKey="session_new" />
                <R.LinkTo
                  of="password_resets"
                  to="password_resets#new"
                  labelKey="button_forgot"
                  class="mr-button"
                />
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
