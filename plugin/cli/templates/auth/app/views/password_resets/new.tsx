import { type FormErrors, R, type ViewProps } from 'magic-resource'
import { resetRequestForm } from '../../auth/forms.js'

export default function AskForLink({ r, errors }: ViewProps<object, { errors?: FormErrors }>) {
  r.title = r.t('title_request')
  return (
    <div class="mr-narrow">
      <header class="mr-header">
        <h1>{r.title}</h1>
      </header>
      <div class="mr-panel mr-sheet">
        <R.FormFor to="create" schema={resetRequestForm} errors={errors}>
          {(f) => (
            <>
              <f.Errors />
              <f.Input name="email" autocomplete="username" />
              <div class="mr-actions">
                <f.Submit labelKey="button_send" />
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
