import { defineRoutes } from 'magic-resource'

// The first route that fits a request takes it. "npx magic-resource routes" lists them all.
export default defineRoutes(({ root }) => {
  root('home#index')
})
