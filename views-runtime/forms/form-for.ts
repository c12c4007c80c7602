import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { ComponentChildren } from 'preact'
import type { FormType } from '../core/form-type.js'
import type { Target } from '../core/place.js'
import type { FormPattern } from '../core/registry.js'
import type { Params } from '../core/route.js'
import type { ReturnedForm, Visit } from '../core/scope.js'
import { type builderScope, enterScope, type Scope, subjectScope } from '../core/scope.js'
import type { Site } from '../core/site.js'
import { refreshedBy } from '../edits/refresh.js'
import { isConflict } from '../edits/shown.js'
import { describeSchema } from '../fields/describing/describe-schema.js'
import type { FormErrors } from '../fields/form-errors.js'
import { isSubmitted, type Submitted, submittedValue } from '../fields/values/submitted.js'
import type { UnknownRecord } from '../handle/view-handle.js'
import { currentPathWith, returnPath } from '../paths/current-path.js'
import { targetAt } from '../paths/find-target.js'
import { chooseFormRoute, chooseRoute, pathOf } from '../paths/path-to.js'
import { parsePattern, resolvePattern } from '../patterns/patterns.js'
import { modelOf } from '../records/model.js'
import { isPersisted, rereadable, type Subject } from '../records/subject.js'
import { useScope } from '../rendering/current-scope.js'
import { element, passedAttributes } from '../rendering/elements.js'
import { markup } from '../rendering/html.js'
import { buildRecord } from '../rendering/render-view.js'
import type { Search } from '../search/search.js'
import { didYouMean } from '../words/did-you-mean.js'
import type { AttributesOf, FormBuilder } from './builder.js'
import { formClass, joinClasses } from './class-names.js'
import { createBuilder } from './create-builder.js'
import { FormChildrenError, UnknownFormTypeError } from './errors.js'
import { sortText } from './filters.js'
import { withFocus } from './focus.js'
import { withSummary } from './messages.js'
import { requestFields } from './request-fields.js'
import type { Collection, Form, Section } from './section.js'
import {
  idPart,
  indexErrors,
  renderSection,
  restorationGuard,
  shownField,
  startTracking,
  versionField,
} from './section.js'

/** The records that a subject stands for. */
type RecordIn<Of> = Of extends string
  ? UnknownRecord
  : Of extends { readonly [builderScope]: Scope; readonly object: infer Resource }
    ? Resource
    : Of extends abstract new (
          ...values: never
        ) => infer Instance
      ? Instance
      : Of extends Iterable<infer Item>
        ? Item
        : Of extends { build(): infer Built }
          ? Edited<Built, InputOf<Of>>
          : Of

/** What a model takes. Its schema may have fields that its records lack, such as a password. */
type InputOf<Of> = Of extends { create(input: infer Input): unknown } ? Input : unknown

/** A form has the fields of its record and of its schema. */
type Edited<Resource, Input> = unknown extends Input
  ? Resource
  : string extends keyof Resource
    ? Input
    : Resource & Omit<Input, keyof Resource>

interface FormOptions<Of = Subject, Input = unknown, Found extends Search | undefined = Search | undefined> {
  /** Another subject than the current one. */
  readonly of?: Of
  /** An action, or `save`: `create` for a new record and `update` for a saved one. */
  readonly to: FormPattern
  readonly params?: Params
  /** `simple`, `default`, or one of the option `formTypes`. */
  readonly type?: string
  /** What the controls follow, in place of the model's schema. */
  readonly schema?: StandardSchemaV1<Input, unknown>
  /** Errors that the record does not carry. */
  readonly errors?: FormErrors
  /** Choices by field name: `{ owner_id: users }`. */
  readonly collections?: Readonly<Record<string, Collection | undefined>>
  /** Comes back to the current page, after a save and with its errors. For the form of another resource's controller. */
  readonly stay?: boolean
  /** Makes it a search form. */
  readonly search?: Found
  /** The form's id, which those of its controls then start with. */
  readonly id?: string
  readonly children: (
    builder: NoInfer<FormBuilder<[Found] extends [Search] ? UnknownRecord : Edited<RecordIn<Of>, Input>>>,
  ) => ComponentChildren
}

const options = new Set([
  'of',
  'to',
  'params',
  'type',
  'schema',
  'errors',
  'collections',
  'search',
  'stay',
  'children',
])

/** A form that submits to an action. Further props become its attributes. */
export function FormFor<
  Of extends Subject = UnknownRecord,
  Input = unknown,
  Found extends Search | undefined = Search | undefined,
>(
  props: FormOptions<Of, Input, Found> & AttributesOf<'form', keyof FormOptions | 'action' | 'method'>,
): ComponentChildren {
  return markup(renderForm(props as unknown as FormOptions<object>))
}

function renderForm(props: FormOptions<object>): string {
  const { children, search } = props
  if (typeof children !== 'function') throw new FormChildrenError(`<R.FormFor to="${props.to}">`)
  const [scope, target] = destinationOf(props)
  const params = withReturn(scope.visit, target, props)
  const chosen = (search ? chooseRoute : chooseFormRoute)(scope, target, params)
  // A link prefers GET where a route takes several verbs, but only a search should.
  const verb = search
    ? 'GET'
    : (chosen.route.methods.find((method) => method !== 'GET' && method !== 'HEAD') ?? 'GET')
  const path = pathOf(scope, chosen, params)
  const returned = returnedTo(scope.visit, verb, path)
  const root = rootSection(scope, target, verb === 'GET', props, returned)
  const { form } = root

  const content = withSummary(
    root,
    renderSection(root.scope, () => children(createBuilder(root) as FormBuilder<UnknownRecord>)),
  )
  const hasErrors = form.errors !== undefined
  const fields = hasErrors || isActionPage(scope.visit, target) ? withFocus(content, hasErrors) : content
  const passed = passedAttributes(props, options)
  const isSave = target.action === 'create' || target.action === 'update'
  const { action, hidden } = requestFields(root, verb, path, passed, isSave)
  const classes = joinClasses(
    formClass(form.type, 'mr-form'),
    search && formClass(form.type, 'mr-search-form'),
  )
  const own = {
    action,
    method: form.isGet ? 'get' : 'post',
    enctype: form.isMultipart ? 'multipart/form-data' : undefined,
    ...passed,
    class: joinClasses(classes, passed?.class),
  }
  const notes = versionField(root) + shownField(root)
  return element('form', own, restorationGuard(form) + hidden + fields + notes)
}

/** Whether the current page is there only to ask for the input of this action. */
function isActionPage({ route, scope }: Visit, { place, action }: Target): boolean {
  return scope.place === place && route?.action === action && (place.actions.has(action) || action === 'bulk')
}

/** The action that the form leads to, and its subject: a new record, where it creates and was given none. */
function destinationOf(props: FormOptions<object>): [Scope, Target] {
  const scope = subjectScope(useScope(), props)
  const { site } = scope.visit
  const pattern = parsePattern(props.to, 'action')
  const place = resolvePattern(scope, pattern)
  const isSaved = scope.record !== undefined && isPersisted(scope.record)
  const isSave = pattern.identifier === 'save' && !place.targets.has('save')
  const target = targetAt(site, place, isSave ? (isSaved ? 'update' : 'create') : pattern.identifier)
  const canBuild = 'of' in props || site.models.has(place.resource)
  const needsRecord = scope.record === undefined && target.action === 'create' && canBuild
  return [needsRecord ? enterScope(scope, place, buildRecord(scope, place)) : scope, target]
}

function rootSection(
  scope: Scope,
  target: Target,
  isGet: boolean,
  props: FormOptions<object>,
  returned: ReturnedForm | undefined,
): Section {
  const { visit } = scope
  const { site } = visit
  const { place } = target
  const { search, collections } = props
  const schema = props.schema ?? place.actions.get(target.action)?.schema
  // The input of an action that is a value has nothing to do with the record's fields.
  const isInput = schema !== undefined && (place.actions.has(target.action) || target.action === 'bulk')
  const object = (
    search ? { s: search.sorts[0] && sortText(search.sorts[0]) } : (!isInput && scope.record) || {}
  ) as Submitted
  const name = search ? 'q' : site.inflector.singular(place.resource)
  const errors = indexErrors(search ? search.errors : (returned?.errors ?? object.errors), props.errors)
  const body = submittedValue(isGet ? visit.query : (returned ?? visit).body, name)
  // A form that comes back unsaved has errors. They are empty where it only turned a list's page, or was refreshed.
  const isShownAgain =
    errors !== undefined ||
    (modelOf(object) !== undefined && isSubmitted(object.errors)) ||
    (refreshedBy(body) !== undefined && isSubmitted(returned?.errors ?? props.errors ?? object.errors))
  const sent = search?.values ?? (isShownAgain && body)
  const typed = isSubmitted(sent) ? sent : undefined
  const model = isInput ? undefined : (modelOf(object) ?? site.models.get(place.resource))
  const form: Form = {
    type: formTypeOf(site, props.type ?? site.defaultFormType),
    isGet,
    hasOwnSchema: schema !== undefined && describeSchema(schema) !== model?.schema,
    search,
    collections: collections && rereadableCollections(collections),
    errors,
    hasConflict: errors !== undefined && isConflict(errors.values()),
    submitAction: [place, search ? 'search' : target.action],
    marked: new Map(),
    isMultipart: false,
    shown: [],
    rowsSize: { values: 0, bytes: 0 },
  }
  return {
    form,
    outer: undefined,
    scope: enterScope(scope, place),
    place,
    object,
    model,
    schema: schema ? describeSchema(schema) : model?.schema,
    typed,
    tracking:
      !isGet && !isInput && showsStored(scope, target, name, typed, schema)
        ? startTracking(object, typed)
        : undefined,
    isInColumn: false,
    key: '',
    name,
    id: props.id ?? idPart(name),
    path: '',
    caption: '',
    isNew: false,
    isOptional: false,
    ids: new Map(),
  }
}

/** Whether the form edits a saved record. One that an action has filled from its request, for a preview, is not that. */
function showsStored(
  { record, visit }: Scope,
  { action }: Target,
  name: string,
  typed: object | undefined,
  schema: StandardSchemaV1 | undefined,
): boolean {
  if (record === undefined || action === 'create') return false
  // The form of an action such as `lend` may ask for values that are not the record's.
  const names = schema && describeSchema(schema).fields?.keys()
  const asksForOthers = names !== undefined && ![...names].some((field) => field in record)
  if (action !== 'update' && (!isPersisted(record) || asksForOthers)) return false
  return (
    typed !== undefined || modelOf(record) !== undefined || submittedValue(visit.body, name) === undefined
  )
}

/** Makes the collections iterable more than once, since each nested row reads them. */
function rereadableCollections(collections: NonNullable<Form['collections']>): Form['collections'] {
  return Object.fromEntries(
    Object.entries(collections).map(([name, each]) => [name, each && rereadable(each)]),
  )
}

function formTypeOf({ formTypes }: Site, name: string): FormType {
  const type = formTypes.get(name)
  if (type) return type
  throw new UnknownFormTypeError(name, [...formTypes.keys()].join(', '), didYouMean(name, formTypes.keys()))
}

/** A form's params, with the page to come back to: its own, or for the current resource the one before. */
function withReturn(
  visit: Visit,
  { place, action }: Target,
  { params, stay }: { readonly params?: Params; readonly stay?: boolean },
): Params | undefined {
  if (stay) return { _return: currentPathWith(visit, {}), _stay: 1, ...params }
  const path =
    place === visit.scope.place && (action === 'create' || action === 'update') && returnPath(visit)
  return path ? { _return: path, ...params } : params
}

/** The errors and input of a failed submission, if it was sent to this path with this verb. */
function returnedTo({ returnedForm }: Visit, verb: string, path: string): ReturnedForm | undefined {
  if (returnedForm?.method !== verb || returnedForm.path !== path.split('?', 1)[0]) return undefined
  returnedForm.isShown = true
  return returnedForm
}
