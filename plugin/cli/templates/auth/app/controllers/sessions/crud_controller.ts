import { defineController, parseForm } from 'magic-resource'
import { returnPath, signIn, signOut } from '../../auth/authentication.js'
import { signInForm } from '../../auth/forms.js'
import { isPasswordOf } from '../../auth/passwords.js'
import { User } from '../../models/user.js'

export default defineController({
  before: [
    { only: ['new'], run: ({ user, query }, reply) => user && reply.redirect(returnPath(query.return_to)) },
  ],

  new: ({ r, query }) => r.renderPage('new', { locals: { returnTo: query.return_to } }),

  async create({ r, query }, reply) {
    const { value, errors } = await parseForm(signInForm, r.input, { locale: r.locale })
    const user = value && (await User.findBy({ email: value.email, disabled_at: null }))
    const isRight = value && (await isPasswordOf(user?.password_hash, value.password))
    if (!user || !isRight) {
      const locals = { errors: errors ?? { '': [r.t('error_credentials')] }, returnTo: query.return_to }
      return r.renderPage('new', { status: 422, locals })
    }
    await signIn(reply, user)
    r.flash('notice', r.t('flash_signed_in'))
    return reply.redirect(returnPath(query.return_to), 303)
  },

  async destroy({ r }, reply) {
    await signOut(reply)
    r.flash('notice', r.t('flash_signed_out'))
    return r.redirectTo('new')
  },
})
