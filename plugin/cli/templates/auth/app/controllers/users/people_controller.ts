import { type ControllerRequest, resourceController } from 'magic-resource'
import { httpError, refuseApiToken } from '../../auth/authentication.js'
import { mailer, origin } from '../../auth/mailer.js'
import { colleaguesOf, isAdministrator } from '../../auth/people.js'
import { issueToken, revokeAllTokens } from '../../auth/tokens.js'
import { User } from '../../models/user.js'

/** A rule such as can('index', 'users') is meant for selects and names, and must not open this page. */
function requireAdministrator({ user }: ControllerRequest) {
  if (!isAdministrator(user)) throw httpError(403, 'This page is for administrators.')
}

/** Mails a link for choosing a password, in place of any earlier one. */
async function invite({ r, user, log }: ControllerRequest, invited: User) {
  await revokeAllTokens(invited)
  const id = await issueToken('invitation', invited)
  const link = origin + r('password_resets').pathTo('password_resets::crud#edit', { id })
  const [subject, text] = [r.t('mail_subject'), r.t('mail_text', { link, sender: user?.email })]
  // Not awaited, because a slow mail server would hold the transaction open.
  mailer.send({ to: invited.email, subject, text }).catch((error) => log.error(error))
}

export default resourceController(User, {
  before: [requireAdministrator, { only: ['create', 'invite'], run: refuseApiToken }],
  scope: ({ user }) => colleaguesOf(user),
  columns: ['email', 'role', 'disabled_at'],
  tabs: {
    all: {},
    invited: { password_hash: null, disabled_at: null },
    disabled: { disabled_at: { not_eq: null } },
  },
  related: [],
  afterCommit: (request) => (request.r.action === 'create' ? invite(request, request.r.resource) : undefined),
  actions: {
    invite: { run: invite },
    disable: { run: (_request, user) => User.update(user, {}, { set: { disabled_at: new Date() } }) },
    enable: { run: (_request, user) => User.update(user, {}, { set: { disabled_at: null } }) },
  },
})
