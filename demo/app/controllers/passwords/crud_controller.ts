import { defineController, parseForm } from 'magic-resource'
import { verifyPassword } from '../../models/password.js'
import { passwordChangeSchema, Session } from '../../models/session.js'
import { User } from '../../models/user.js'
import { forgiveAttempt, refuseApiToken, sessionToken } from '../authentication.js'

export default defineController({
  before: [refuseApiToken],

  async update(request) {
    const { r, user } = request
    const { value, errors } = await parseForm(passwordChangeSchema, r.input, { locale: r.locale })
    if (!user || errors || !(await verifyPassword(value.current_password, user.password_hash)))
      return r.renderPage('edit', {
        status: 422,
        locals: { errors: errors ?? { current_password: [r.t('error_wrong')] } },
      })
    await forgiveAttempt(request)
    await User.update(user, { password: value.password })
    await Session.endOthers(user, sessionToken(request))
    r.flash('notice', r.t('flash_update'))
    return r('users').redirectTo('users::profile#show')
  },
})
