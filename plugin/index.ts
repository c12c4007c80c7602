export type { Ability } from '../views-runtime/ability.js'
export { R } from '../views-runtime/components/index.js'
export type { Menu } from '../views-runtime/components/navigation.js'
export {
  type FormResult,
  type FormValue,
  type ParseFormOptions,
  parseForm,
} from '../views-runtime/edits/parse-form.js'
export type { FormBuilder } from '../views-runtime/forms/builder.js'
export type { FormType } from '../views-runtime/forms/form-types.js'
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
export { type Outline, useOutline } from '../views-runtime/records/use-outline.js'
export type { FieldError, FormErrors } from '../views-runtime/schema/form-errors.js'
export { parseSearch, type SearchOptions } from '../views-runtime/search/parse-search.js'
export type { Condition, Search, SearchValue, Sort } from '../views-runtime/search/search.js'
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
export type { Limits } from './input/limits.js'
export { magicResource, magicResource as default } from './magic-resource.js'
export { defineModel } from './models/define-model.js'
export type { Model, RecordOf } from './models/model.js'
export { refusedWrite } from './models/refused-write.js'
export type { Filter, Row, Store, StoreQuery, TableDescription } from './models/store.js'
export type { Where } from './models/where.js'
export type { ResourceControllerOptions } from './resource-controller/options.js'
export { resourceController } from './resource-controller/resource-controller.js'
export { defineRoutes, type RouteMapper, type RoutesDefinition } from './routing/define-routes.js'
export type { ResourceOptions, RouteConstraints, RouteOptions, ScopeOptions } from './routing/options.js'
export { redirect } from './routing/redirect.js'
