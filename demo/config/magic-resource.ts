import { Eta } from 'eta'
import { caslAbility, defineConfig } from 'magic-resource'
import { abilityOf } from '../app/models/ability.js'

export default defineConfig({
  authorize: (request) => caslAbility(abilityOf(request.user)),
  templates: { engine: { eta: new Eta() } },
})
