import { type ControllerRequest, defineController, parseForm } from 'magic-resource'
import { hashPassword } from '../../models/password.js'
import { newPasswordSchema } from '../../models/session.js'
import { holderId } from '../../models/tokens.js'
import { User } from '../../models/user.js'

function refuseLink({ r }: ControllerRequest): unknown {
  r.flash('alert', r.t('flash_expired'))
  return r('sessions').redirectTo('sessions#new')
}

/** False where the link has been used meanwhile, since a new password revokes it. */
function accept(token: string | undefined, password_hash: string): Promise<boolean> {
  return User.transaction(async () => {
    const user = await User.find(await holderId('invitations', token), { lock: true })
    if (!user || !(await holderId('invitations', token))) return false
    await User.update(user, {}, { set: { password_hash } })
    return true
  })
}

export default defineController({
  before: [
    async (request) => ((await holderId('invitations', request.params.id)) ? undefined : refuseLink(request)),
  ],

  async update(request) {
    const { r, params } = request
    const { value, errors } = await parseForm(newPasswordSchema, r.input, { locale: r.locale })
    if (errors) return r.renderPage('edit', { status: 422, locals: { errors } })
    if (!(await accept(params.id, await hashPassword(value.password)))) return refuseLink(request)
    r.flash('notice', r.t('flash_update'))
    return r('sessions').redirectTo('sessions#new')
  },
})
