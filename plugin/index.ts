export type { Ability } from '../views-runtime/ability.js'
export { R } from '../views-runtime/components/index.js'
export type { Menu } from '../views-runtime/components/navigation.js'
export * from '../views-runtime/forms/public.js'
export { useR } from '../views-runtime/handle/use-r.js'
export type { ViewHandle, ViewProps } from '../views-runtime/handle/view-handle.js'
export type {
  ActionPattern,
  PagePattern,
  PartialPattern,
  Register,
  RouteName,
  TextPattern,
} from '../views-runtime/patterns/registry.js'
export * from '../views-runtime/records/public.js'
export * from '../views-runtime/schema/public.js'
export * from '../views-runtime/search/public.js'
export type { ErrorPageLocals } from '../views-runtime/views/error-page.js'
export { caslAbility } from './authorization/casl-ability.js'
export { defineConfig, type MagicResourceOptions } from './config/options.js'
export {
  type Action,
  type Controller,
  type ControllerHandle,
  type ControllerRequest,
  defineController,
} from './controllers/define-controller.js'
export * from './input/public.js'
export { magicResource, magicResource as default } from './magic-resource.js'
export * from './models/public.js'
export * from './resource-controller/public.js'
export * from './routing/public.js'
