import { defineController, parseForm } from 'magic-resource'
import { credentialsSchema, Session } from '../../models/session.js'
import { forgiveAttempt, signIn, signOut } from '../authentication.js'

export default defineController({
  before: [{ only: ['new'], run: ({ r, user }) => user && r('properties').redirectTo('properties#index') }],

  async create(request, reply) {
    const { r } = request
    const { value, errors } = await parseForm(credentialsSchema, r.input)
    const session = value && (await Session.start(value.email, value.password))
    if (!session) {
      return r.renderPage('new', {
        status: 422,
        locals: { errors: errors ?? { '': [r.t('error_credentials')] } },
      })
    }
    await forgiveAttempt(request)
    signIn(reply, session)
    r.flash('notice', r.t('flash_create'))
    const page = String(request.query._return)
    const isLocal = /^\/(?![/\\])[!-~]*$/.test(page)
    return isLocal ? reply.redirect(page, 303) : r('properties').redirectTo('properties#index')
  },

  async destroy(request, reply) {
    const { r } = request
    await signOut(request, reply)
    r.flash('notice', r.t('flash_destroy'))
    return r('properties').redirectTo('properties::search#index')
  },
})
