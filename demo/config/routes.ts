import { defineRoutes } from 'magic-resource'
import { limitAttempts } from '../app/controllers/authentication.js'

export default defineRoutes(({ scope, root, resources, resource, action, get, post }) => {
  scope('(:locale)', { locale: /en|de/ }, () => {
    resources(
      'properties',
      { context: 'search', path: 'homes', as: 'homes', only: ['index', 'show'] },
      () => {
        resources('viewings', { context: 'search', only: ['new', 'create'] })
      },
    )
    root('properties::search#index')

    resources('properties', () => {
      post('bulk', { on: 'collection' })
      action('publish', 'withdraw', 'reduce', 'restore', 'purge')
      get('print', { on: 'member' })
      resources('viewings', { except: ['index', 'show'] })
    })
    resources('viewings', { only: 'index' })
    resources('users', () => action('invite', 'disable', 'enable'))
    resources('offices')

    resource('profile', { controller: 'users', context: 'profile', only: ['show', 'edit', 'update'] })
    resource('session', { only: ['new', 'create', 'destroy'], fastify: limitAttempts })
    resource('password', { only: ['edit', 'update'], fastify: limitAttempts })
    resources('invitations', { only: ['edit', 'update'], fastify: limitAttempts })
    resources('personal_tokens', { only: ['index', 'new', 'create', 'destroy'] })
  })
})
