import { type FormErrors, R, type ViewProps } from 'magic-resource'
import { resetForm } from '../../auth/forms.js'

export default function ChoosePassword({ r, errors }: ViewProps<object, { errors?: FormErrors }>) {
  r.title = r.t('title_choose')
  return (
    <div class="mr-narrow">
      <header class="mr-header">
        <h1>{r.title}</h1>
      </header>
      <div class="mr-panel mr-sheet">
        <R.FormFor to="update" schema={resetForm} errors={errors}>
          {(f) => (
            <>
              <f.Errors />
              <f.Input name="password" autocomplete="new-password" />
              <div class="mr-actions">
                <f.Submit />
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
