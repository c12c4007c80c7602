import { type FormErrors, R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import { environment } from '../../../config/environment.js'
import { credentialsSchema } from '../../models/session.js'

export default function SignIn({ r, errors }: ViewProps<object, { errors?: FormErrors }>): VNode {
  const { email, password } = environment.sampleAccount
  r.title = r.t('button_new')
  return (
    <div class="mr-panel mr-sheet sign-in">
      <h1>{r.title}</h1>
      <R.FormFor to="create" schema={credentialsSchema} errors={errors}>
        {(f) => (
          <>
            <f.Errors />
            <f.Input name="email" autocomplete="username" />
            <f.Input name="password" autocomplete="current-password" />
            <f.Submit />
          </>
        )}
      </R.FormFor>
      {environment.isDevelopment && (
        <p class="note">
          <R.T
            k="sample_account"
            values={{ email: <code>{email}</code>, password: <code>{password}</code> }}
          />
        </p>
      )}
    </div>
  )
}
