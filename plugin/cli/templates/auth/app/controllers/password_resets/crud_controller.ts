import type { FastifyReply } from 'fastify'
import { type ControllerRequest, defineController, parseForm } from 'magic-resource'
import { resetForm, resetRequestForm } from '../../auth/forms.js'
import { mailer, origin } from '../../auth/mailer.js'
import { changePassword, holderOf, issueToken } from '../../auth/tokens.js'
import { User } from '../../models/user.js'

async function mailLink({ r }: ControllerRequest, email: string) {
  const user = await User.findBy({ email, disabled_at: null })
  if (!user) return
  const link = origin + r.pathTo('edit', { id: await issueToken('reset', user) })
  await mailer.send({ to: user.email, subject: r.t('mail_subject'), text: r.t('mail_text', { link }) })
}

function holderOfLink({ params }: ControllerRequest) {
  return holderOf(['reset', 'invitation'], params.id)
}

function refuseLink({ r }: ControllerRequest) {
  r.flash('alert', r.t('flash_expired'))
  return r.redirectTo('new')
}

async function requireLink(request: ControllerRequest, reply: FastifyReply) {
  reply.header('cache-control', 'no-store')
  if (!(await holderOfLink(request))) return refuseLink(request)
}

export default defineController({
  before: [{ only: ['edit', 'update'], run: requireLink }],

  async create(request) {
    const { r, log } = request
    const { value, errors } = await parseForm(resetRequestForm, r.input, { locale: r.locale })
    if (errors) return r.renderPage('new', { status: 422, locals: { errors } })
    // After the answer, so that neither its time nor a failure tells who has an account.
    setTimeout(() => mailLink(request, value.email).catch((error) => log.error(error)))
    r.flash('notice', r.t('flash_sent'))
    return r.redirectTo('new')
  },

  async update(request) {
    const { r, params } = request
    const { value, errors } = await parseForm(resetForm, r.input, { locale: r.locale })
    if (errors) return r.renderPage('edit', { status: 422, locals: { errors } })
    const user = await holderOfLink(request)
    if (!user || !(await changePassword(user, value.password, params.id))) return refuseLink(request)
    r.flash('notice', r.t('flash_saved'))
    return r('sessions').redirectTo('sessions#new')
  },
})
