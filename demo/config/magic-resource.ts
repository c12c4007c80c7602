import { Eta } from 'eta'
import { caslAbility, defineConfig } from 'magic-resource'
import { abilityOf } from '../app/models/ability.js'
import { environment } from './environment.js'

export default defineConfig({
  origin: environment.origin,
  actor: ({ user }) => user,
  shared: ({ user, url }) => ({ user, url }),
  authorize: (request) => caslAbility(abilityOf(request.user)),
  // Unlike the param :locale, this also gives the page for an unknown URL its language.
  locale: ({ url }) => /^\/(en|de)(?:[/?]|$)/.exec(url)?.[1],
  templates: { engine: { eta: new Eta() } },
})
