import { defineController, parseForm } from 'magic-resource'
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
      r.flash('notice', r.t('flash_changed'))
    }
    return r.redirectTo('edit')
  },
})
