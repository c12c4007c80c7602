import createError from '@fastify/error'

export const InvalidPatternError = createError('FST_MAGIC_INVALID_PATTERN', '%s is not %s pattern: %s')

export const NoSubjectError = createError(
  'FST_MAGIC_NO_SUBJECT',
  '"%s" has no subject, because this request belongs to no resource. Give it one: r(record) or r(\'%s\'), or of= on a component.',
)

export const InvalidSubjectError = createError(
  'FST_MAGIC_INVALID_SUBJECT',
  'The subject of "%s" is %s. r(...) and of= take a record, a collection, a class, a model, a form builder or a resource name. Where an association may be missing, test for it first.',
)

export const WrongResourceError = createError<
  [pattern: string, named: string, actual: string, spelling: string, subject: string, advice: string]
>(
  'FST_MAGIC_WRONG_RESOURCE',
  '"%s" names the resource %s, but its subject belongs to %s. Write "%s", or change the subject with r(\'%s\') or of=.%s',
)

export const ResourceNameRequiredError = createError(
  'FST_MAGIC_RESOURCE_NAME_REQUIRED',
  '"%s" is used on another subject, so it must name its resource. Write "%s", or set forceResourceNameDefinition to false.',
)

export const ContentDisabledError = createError(
  'FST_MAGIC_CONTENT_DISABLED',
  'contentFor and content are switched off, and "%s" uses them. Pass the value as a local, set r.title for the title, or set disableContentForHelper to false.',
)

export const NoRouteError = createError('FST_MAGIC_NO_ROUTE', 'No route leads to %s. %s')

export const MissingPathParamError = createError<[target: string, path: string, param: string, key: string]>(
  'FST_MAGIC_MISSING_PATH_PARAM',
  'The path to %s, %s, needs :%s, which neither the record nor the request has. Use a saved record as the subject, or pass the params { %s: ... }.',
)

export const MissingViewError = createError(
  'FST_MAGIC_MISSING_VIEW',
  'There is no %s. Tried, in app/views: %s. %s',
)

export const NoCollectionError = createError(
  'FST_MAGIC_NO_COLLECTION',
  '"%s" is to be rendered for a collection, but its subject is none. Assign r.resources in the controller, or pass an array as of=.',
)

export const AsyncViewError = createError(
  'FST_MAGIC_ASYNC_VIEW',
  '%s is async, but views render synchronously. Await the data in the controller, and pass it as r.resource or as a local.',
)

export const OutsideViewError = createError(
  'FST_MAGIC_OUTSIDE_VIEW',
  'useR() and the R components work only while a view renders. In a controller use request.r, and return the JSX or put it in a view.',
)

export const ControllerOnlyError = createError(
  'FST_MAGIC_CONTROLLER_ONLY',
  '%s is for controllers, and was used in a view or on another subject. %s',
)

export const JsxInTextError = createError(
  'FST_MAGIC_JSX_IN_TEXT',
  'A value for the text "%s" is JSX, but r.t gives a string. Write <R.T k="%s" values={...} /> instead.',
)

export const InvalidAbilityError = createError(
  'FST_MAGIC_INVALID_ABILITY',
  'The authorize option gave %s. %s',
)

export const InvalidParamsError = createError(
  'FST_MAGIC_INVALID_PARAMS',
  'The params of a path are %s, but must be a plain object. Write { id: ... }, or make the record the subject with r(record) or of=.',
)

export const ReservedLocalError = createError(
  'FST_MAGIC_RESERVED_LOCAL',
  'A view was given the local "%s", but its links and forms would still act on the current subject. Change the subject with of= or r(...), or give the local another name.',
)

export const UnrenderedJsxError = createError(
  'FST_MAGIC_UNRENDERED_JSX',
  'What r.render gives is JSX, which cannot be sent as JSON. Outside a controller, send String(r.render(...)) as text/html, or use r.renderPage.',
)

export const UnsupportedPreactError = createError(
  'FST_MAGIC_UNSUPPORTED_PREACT',
  'A sample page could not be rendered with the installed preact and preact-render-to-string. Check with "npm ls preact" that there is one copy, in a version that magic-resource supports.',
)
