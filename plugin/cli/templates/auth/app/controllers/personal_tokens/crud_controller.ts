import { resourceController } from 'magic-resource'
import { httpError } from '../../auth/authentication.js'
import { newApiToken } from '../../auth/tokens.js'
import { PersonalToken } from '../../models/personal_token.js'

export default resourceController(PersonalToken, {
  scope: ({ user }) => ({ user_id: user?.id ?? null }),
  columns: ['name', 'created_at', 'valid_until', 'last_used_at'],

  // The token is in this answer alone. A redirect would have to keep it in a cookie or a URL.
  async create({ r, user, params, headers }) {
    if (params.format === 'json' || headers.accept?.includes('json'))
      throw httpError(406, 'A token is shown only on a page.')
    const { token, token_digest } = newApiToken()
    const { record, errors } = await PersonalToken.save(r.resource, r.input, {
      locale: r.locale,
      set: { token_digest, user_id: user?.id },
    })
    r.resource = record as PersonalToken
    if (errors) return r.renderPage('new', { status: 422 })
    return r.renderPage('create', { status: 201, locals: { token } })
  },
})
