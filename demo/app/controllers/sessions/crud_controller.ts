import { defineController, parseForm } from 'magic-resource'
import { credentialsSchema, Session } from '../../models/session.js'
import { signIn, signOut } from '../authentication.js'

export default defineController({
  before: [{ only: ['new'], run: ({ r, user }) => user && r('properties').redirectTo('properties#index') }],

  async create({ r }, reply) {
    const { value, errors } = await parseForm(credentialsSchema, r.input)
    const session = value && (await Session.start(value.email, value.password))
    if (!session) {
      return r.renderPage('new', {
        status: 422,
        locals: { errors: errors ?? { '': [r.t('error_credentials')] } },
      })
    }
    signIn(reply, session)
    r.flash('notice', r.t('flash_create'))
    return r('properties').redirectTo('properties#index')
  },

  async destroy(request, reply) {
    const { r } = request
    await signOut(request, reply)
    r.flash('notice', r.t('flash_destroy'))
    return r('properties').redirectTo('properties::search#index')
  },
})
