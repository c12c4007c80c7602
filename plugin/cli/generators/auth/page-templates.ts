import type { GeneratedNames } from '../../code/resource-names.js'
import type { Files } from '../../code/write-files.js'

/** The controllers, views and texts for signing in, and for changing and resetting a password. */
export function pageFiles({ singular, model }: GeneratedNames, context: string, language: string): Files {
  return {
    'app/auth/forms.ts': `import { z } from 'zod'
import { newPassword } from './passwords.js'

const email = z.email().toLowerCase()
const typedPassword = z.string().min(1).max(200)

export const signInForm = z.object({ email, password: typedPassword })
export const passwordChangeForm = z.object({ current_password: typedPassword, password: newPassword })
export const resetRequestForm = z.object({ email })
export const resetForm = z.object({ password: newPassword })
`,
    [`app/controllers/sessions/${context}_controller.ts`]: `import { defineController, parseForm } from 'magic-resource'
import { returnPath, signIn, signOut } from '../../auth/authentication.js'
import { signInForm } from '../../auth/forms.js'
import { isPasswordOf } from '../../auth/passwords.js'
import { ${model} } from '../../models/${singular}.js'

export default defineController({
  before: [{ only: ['new'], run: ({ user, query }, reply) => user && reply.redirect(returnPath(query.return_to)) }],

  new: ({ r, query }) => r.renderPage('new', { locals: { returnTo: query.return_to } }),

  async create({ r, query }, reply) {
    const { value, errors } = await parseForm(signInForm, r.input, { locale: r.locale })
    const user = value && (await ${model}.findBy({ email: value.email }))
    const isRight = value && (await isPasswordOf(user?.password_hash, value.password))
    if (!user || !isRight) {
      const locals = { errors: errors ?? { '': [r.t('error_credentials')] }, returnTo: query.return_to }
      return r.renderPage('new', { status: 422, locals })
    }
    await signIn(reply, user)
    r.flash('notice', r.t('flash_create'))
    return reply.redirect(returnPath(query.return_to), 303)
  },

  async destroy({ r }, reply) {
    await signOut(reply)
    r.flash('notice', r.t('flash_destroy'))
    return r.redirectTo('new')
  },
})
`,
    [`app/controllers/passwords/${context}_controller.ts`]: `import { defineController, parseForm } from 'magic-resource'
import { signIn } from '../../auth/authentication.js'
import { passwordChangeForm } from '../../auth/forms.js'
import { isPasswordOf } from '../../auth/passwords.js'
import { changePassword } from '../../auth/tokens.js'

export default defineController({
  async update({ r, user, cookies }, reply) {
    const { value, errors } = await parseForm(passwordChangeForm, r.input, { locale: r.locale })
    if (!user || errors || !(await isPasswordOf(user.password_hash, value.current_password))) {
      const locals = { errors: errors ?? { current_password: [r.t('error_wrong')] } }
      return r.renderPage('edit', { status: 422, locals })
    }
    if (await changePassword(user, value.password, cookies.session)) {
      await signIn(reply, user)
      r.flash('notice', r.t('flash_update'))
    }
    return r.redirectTo('edit')
  },
})
`,
    [`app/controllers/password_resets/${context}_controller.ts`]: `import type { FastifyReply } from 'fastify'
import { type ControllerRequest, defineController, parseForm } from 'magic-resource'
import { resetForm, resetRequestForm } from '../../auth/forms.js'
import { mailer, origin } from '../../auth/mailer.js'
import { changePassword, holderOf, issueToken } from '../../auth/tokens.js'
import { ${model} } from '../../models/${singular}.js'

async function mailLink({ r }: ControllerRequest, email: string) {
  const user = await ${model}.findBy({ email })
  if (!user) return
  const link = origin + r.pathTo('edit', { id: await issueToken('reset', user) })
  await mailer.send({ to: user.email, subject: r.t('mail_subject'), text: r.t('mail_text', { link }) })
}

function refuseLink({ r }: ControllerRequest) {
  r.flash('alert', r.t('flash_expired'))
  return r.redirectTo('new')
}

async function requireLink(request: ControllerRequest, reply: FastifyReply) {
  reply.header('referrer-policy', 'same-origin').header('cache-control', 'no-store')
  if (!(await holderOf('reset', request.params.id))) return refuseLink(request)
}

export default defineController({
  before: [{ only: ['edit', 'update'], run: requireLink }],

  async create(request) {
    const { r, log } = request
    const { value, errors } = await parseForm(resetRequestForm, r.input, { locale: r.locale })
    if (errors) return r.renderPage('new', { status: 422, locals: { errors } })
    // After the answer, so that neither its time nor a failure tells who has an account.
    setTimeout(() => mailLink(request, value.email).catch((error) => log.error(error)))
    r.flash('notice', r.t('flash_create'))
    return r.redirectTo('new')
  },

  async update(request) {
    const { r, params } = request
    const { value, errors } = await parseForm(resetForm, r.input, { locale: r.locale })
    if (errors) return r.renderPage('edit', { status: 422, locals: { errors } })
    const user = await holderOf('reset', params.id)
    if (!user || !(await changePassword(user, value.password, params.id))) return refuseLink(request)
    r.flash('notice', r.t('flash_update'))
    return r('sessions').redirectTo('sessions#new')
  },
})
`,
    'app/views/sessions/new.tsx': `import { type FormErrors, R, type ViewProps } from 'magic-resource'
import { signInForm } from '../../auth/forms.js'

export default function SignIn({ r, errors, returnTo }: ViewProps<object, { errors?: FormErrors; returnTo?: unknown }>) {
  r.title = r.t('button_new')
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
                <f.Submit />
                <R.LinkTo of="password_resets" to="password_resets#new" class="mr-button" />
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
`,
    'app/views/passwords/edit.tsx': `import { type FormErrors, R, type ViewProps } from 'magic-resource'
import { passwordChangeForm } from '../../auth/forms.js'

export default function ChangePassword({ r, errors }: ViewProps<object, { errors?: FormErrors }>) {
  r.title = r.t('button_update')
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
                <f.Submit />
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
`,
    'app/views/password_resets/new.tsx': `import { type FormErrors, R, type ViewProps } from 'magic-resource'
import { resetRequestForm } from '../../auth/forms.js'

export default function AskForLink({ r, errors }: ViewProps<object, { errors?: FormErrors }>) {
  r.title = r.t('title_new')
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
                <f.Submit />
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
`,
    'app/views/password_resets/edit.tsx': `import { type FormErrors, R, type ViewProps } from 'magic-resource'
import { resetForm } from '../../auth/forms.js'

export default function ChoosePassword({ r, errors }: ViewProps<object, { errors?: FormErrors }>) {
  r.title = r.t('title_edit')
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
`,
    [`config/locales/${language}/auth.yml`]: `${language}:
  sessions:
    button_new: Sign in
    button_create: Sign in
    button_destroy: Sign out
    flash_create: You are signed in.
    flash_destroy: You are signed out.
    error_credentials: The email or the password is wrong.
    signed_in_as: Signed in as {{email}}
  passwords:
    button_edit: Password
    button_update: Change password
    label_password: New password
    hint_password: At least 12 characters.
    error_wrong: is wrong
    flash_update: Your password was changed. Other browsers are signed out.
  password_resets:
    button_new: Forgot your password?
    button_create: Send a link
    title_new: Reset your password
    title_edit: Choose a password
    label_password: New password
    hint_password: At least 12 characters.
    flash_create: If that address has an account, a link is on its way.
    flash_expired: That link has expired or has been used. Ask for a new one.
    flash_update: Your password was saved. Sign in with it.
    mail_subject: Reset your password
    mail_text: |
      Choose a new password here. The link works once, and for one hour.

      {{link}}

      If you did not ask for this, you need not do anything.
`,
  }
}
