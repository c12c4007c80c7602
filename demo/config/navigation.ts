import type { Menu } from 'magic-resource'

export default [
  'properties::search#index',
  'properties#index',
  'viewings#index',
  'users#index',
  'offices#index',
  'users::profile#show',
  'sessions#new',
  { to: 'sessions#destroy', confirm: false },
] satisfies Menu
