import { type ControllerRequest, refuse, resourceController } from 'magic-resource'
import { createTransport } from 'nodemailer'
import { environment } from '../../../config/environment.js'
import { issueToken, revokeTokens } from '../../models/tokens.js'
import { User } from '../../models/user.js'
import { endOtherSessions, refuseApiToken } from '../authentication.js'

/** Mails a link for choosing a password, in place of any earlier one. In development the mail may go to the log. */
async function invite({ r, log }: ControllerRequest, { id, email }: User): Promise<void> {
  const { mail, isDevelopment } = environment
  if (!mail && !isDevelopment) throw refuse(r.t('error_no_mail'))
  await revokeTokens(id, ['invitations'])
  const { token } = await issueToken('invitations', id)
  const text = r.t('mail_text', { link: r('invitations').urlTo('invitations#edit', { id: token }) })
  if (!mail) return console.log(`Mail to ${email}: ${text}`)
  // Not awaited, because a slow mail server would hold the transaction open.
  createTransport(mail.url)
    .sendMail({ from: mail.from, to: email, subject: r.t('mail_subject'), text })
    .catch((error) => log.error(error))
}

export default resourceController(User, {
  before: [{ only: ['create', 'update', 'invite'], run: refuseApiToken }],
  columns: ['name', 'email', 'role', 'admin', 'disabled_at'],
  // One's own password changes only with the old one, and one's own rights not at all.
  permit: ({ r, user }) => [
    'name',
    'email',
    'phone',
    ...(r.resource.id === user?.id ? [] : (['role', 'admin', 'password'] as const)),
  ],
  afterCommit: endOtherSessions,
  actions: {
    invite: { run: invite },
    disable: { run: (_, user) => User.update(user, {}, { set: { disabled_at: new Date() } }) },
    enable: { run: (_, user) => User.update(user, {}, { set: { disabled_at: null } }) },
  },
})
