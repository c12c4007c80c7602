import { resourceController } from 'magic-resource'
import { PersonalToken } from '../../models/personal_token.js'
import { digestOf, randomToken } from '../../models/tokens.js'
import { httpError, refuseApiToken } from '../authentication.js'

export default resourceController(PersonalToken, {
  before: [refuseApiToken],
  columns: ['name', 'created_at'],

  // The token is in this answer alone. A redirect would have to keep it in a cookie or a URL.
  async create({ r, user, params, headers }) {
    if (params.format === 'json' || headers.accept?.includes('json'))
      throw httpError(406, 'A token is shown only on a page.')
    const token = `pat_${randomToken()}`
    const set = { token_digest: digestOf(token), user_id: user?.id }
    const { record, errors } = await PersonalToken.save(r.resource, r.input, { locale: r.locale, set })
    r.resource = record as PersonalToken
    return errors
      ? r.renderPage('new', { status: 422 })
      : r.renderPage('create', { status: 201, locals: { token } })
  },
})
