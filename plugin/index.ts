export { R } from '../views-runtime/components/index.js'
export type { Ability } from '../views-runtime/core/ability.js'
export type { FormType } from '../views-runtime/core/form-type.js'
export type {
  ActionPattern,
  PagePattern,
  PartialPattern,
  Register,
  RouteName,
  TextPattern,
} from '../views-runtime/core/registry.js'
export type { Shared } from '../views-runtime/core/scope.js'
export type { Menu } from '../views-runtime/core/site.js'
export type { ErrorPageLocals } from '../views-runtime/display/error-page.js'
export { type Outline, useOutline } from '../views-runtime/display/use-outline.js'
export {
  type FormResult,
  type FormValue,
  type ParseFormOptions,
  parseForm,
} from '../views-runtime/edits/parse-form.js'
export type { FieldError, FormErrors } from '../views-runtime/fields/form-errors.js'
export type { FieldType } from '../views-runtime/fields/types/field-type.js'
export type { FormBuilder } from '../views-runtime/forms/builder.js'
export { useR } from '../views-runtime/handle/handle.js'
export type { ViewHandle, ViewProps } from '../views-runtime/handle/view-handle.js'
export type { GlobalSearchLocals } from '../views-runtime/links/global-search.js'
export type { ImportLocals } from '../views-runtime/lists/import-locals.js'
export type {
  IndexLocals,
  RelatedList,
  Timeline,
  TimelineChange,
} from '../views-runtime/lists/list-locals.js'
export type { Attachment } from '../views-runtime/records/attachment.js'
export { parseSearch, type SearchOptions } from '../views-runtime/search/parse-search.js'
export type { Condition, Search, SearchValue, Sort } from '../views-runtime/search/search.js'
export { caslAbility } from './access/casl-ability.js'
export {
  type Action,
  type Controller,
  type ControllerHandle,
  type ControllerRequest,
  defineController,
} from './app/define-controller.js'
export type { Limits } from './app/options.js'
export { defineConfig, type MagicResourceOptions } from './app/options.js'
export { magicResource, magicResource as default } from './magic-resource.js'
export { defineModel } from './models/define-model.js'
export type { Model } from './models/model.js'
export type { RecordOf, WriteEvent } from './models/model-options.js'
export { refuse } from './models/refusal.js'
export type { Where } from './models/where.js'
export type { ResourceAction, ResourceControllerOptions } from './resource-controller/options.js'
export { resourceController } from './resource-controller/resource-controller.js'
export { defineRoutes, type RouteMapper, type RoutesDefinition } from './routing/define-routes.js'
export type { ResourceOptions, RouteConstraints, RouteOptions, ScopeOptions } from './routing/options.js'
export { redirect } from './routing/options.js'
export { refusedWrite } from './stores/refused-write.js'
export type {
  Aggregate,
  AggregateQuery,
  Filter,
  Row,
  Store,
  StoreQuery,
  TableDescription,
} from './stores/store.js'
