import { type Control, controls } from '../../core/form-type.js'
import { linkChangesIn, withLinkChanges } from '../../edits/sent-choices.js'
import { isJson } from '../../fields/field.js'
import { zoneFor } from '../../fields/values/dates.js'
import { submittedValue } from '../../fields/values/submitted.js'
import { keyOf, referenceTo } from '../../records/key.js'
import { associationThrough, modelOf } from '../../records/model.js'
import { isCollection, isPersisted } from '../../records/subject.js'
import { passedAttributes } from '../../rendering/elements.js'
import { text } from '../../texts/translate.js'
import { didYouMean } from '../../words/did-you-mean.js'
import type { InputOptions } from '../builder.js'
import { type LinkPage, narrowerOf, pickerOf } from '../collections.js'
import { InvalidFieldError } from '../errors.js'
import type { FieldPlan } from '../field-plan.js'
import { controlForValue } from '../field-plan.js'
import type { Collection } from '../section.js'
import { type Section, sectionsAround, takeFieldId } from '../section.js'
import { choiceControls } from './choices.js'
import type { ControlState } from './control-state.js'

const options = new Set<string>([
  'name',
  'as',
  'label',
  'hint',
  'error',
  'collection',
  'blank',
  'value',
  'required',
  'multiple',
  'id',
  'fieldClass',
  'children',
])

/** Settles what an `f.Input` is, from its props, the schema and the record. */
export function describeControl(
  section: Section,
  plan: FieldPlan,
  props: InputOptions,
  invalid: boolean,
): ControlState {
  const { name, field } = plan
  const offered = props.collection ?? collectionFor(section, plan)
  const narrowed = narrowerOf(offered)?.(sectionsAround(section))
  const collection = (narrowed?.choices as Collection | undefined) ?? offered
  const linkPage = linkPageOf(section, collection, props)
  const stored = linkPage ? [] : props.value === undefined ? storedValue(section, plan) : props.value
  const showsJson =
    isJson(field) &&
    !section.form.search &&
    !collection &&
    !props.multiple &&
    props.value === undefined &&
    (props.as ?? 'textarea') === 'textarea'
  const holdsList =
    props.multiple ??
    (!showsJson && (field.type === 'array' || (field.type === 'unknown' && isCollection(stored))))
  // A picker has its own controls.
  const asked = pickerOf(collection) && choiceControls.includes(props.as as Control) ? undefined : props.as
  const as = showsJson
    ? 'textarea'
    : controlOf(section, plan, asked, stored, collection !== undefined, holdsList)
  const isList =
    as === 'checkboxes' || as === 'multiple select' || (holdsList && as !== 'radio' && as !== 'checkbox')
  const id = takeFieldId(section, name, props.id)
  const given = passedAttributes(props, options)
  const isFixed = as !== 'hidden' && given?.disabled !== false && isReadOnly(section, name)
  const passed = isFixed ? { ...given, disabled: true } : given
  const hint = props.hint ?? plan.hint ?? zoneHint(section, plan, as)
  return {
    section,
    plan,
    as,
    required: props.required ?? (!isFixed && isRequired(section, plan, as)),
    invalid,
    grouped: as === 'radio' || (isList && as !== 'multiple select' && as !== 'file' && as !== 'hidden'),
    name: `${section.name}[${name}]`,
    id,
    stored,
    typed: as === 'hidden' && props.value !== undefined ? undefined : submittedValue(section.typed, name),
    ...(isList && props.value === undefined && linkState(section, name, linkPage)),
    isUntouched: false,
    isRequiredByView: props.required === true,
    isJson: showsJson,
    isList,
    hint,
    collection,
    dependence: narrowed?.dependence,
    blank: props.blank,
    describedBy: joinIds(
      joinIds(passed?.['aria-describedby'], Boolean(hint) && `${id}-hint`),
      invalid && `${id}-error`,
    ),
    passed,
  }
}

function linkPageOf(
  { object }: Section,
  collection: unknown,
  { as, value }: InputOptions,
): LinkPage | undefined {
  const isChoice = value === undefined && (as === undefined || choiceControls.includes(as))
  return isChoice ? pickerOf(collection)?.pages.get(keyOf(object)) : undefined
}

/** A saved record's many-to-many shows the changes that were sent, made to its links as they are now. */
function linkState(section: Section, name: string, linkPage: LinkPage | undefined): Partial<ControlState> {
  const { object, typed, isInColumn, form } = section
  const model = modelOf(object)
  const association = isInColumn || form.isGet ? undefined : associationThrough(model, name)
  if (association?.kind !== 'through' || !isPersisted(object)) return {}
  const linkChanges = linkChangesIn(typed, name)
  if (linkPage) return { linkPage, linkChanges, typed: linkChanges?.added }
  const records = model?.peek(object, association.name) as object[] | undefined
  const linkedIds = records?.map((record) => referenceTo(record, association.references))
  return linkedIds && linkChanges
    ? { linkedIds, typed: withLinkChanges(linkedIds, linkChanges) }
    : { linkedIds }
}

/**
 * Whether the model's save would ignore the field. An action of the app's own may use an `id`, and whatever a schema of
 * the form's own lists.
 */
export function isReadOnly({ form, model, object }: Section, name: string): boolean {
  return (
    !form.isGet && !form.hasOwnSchema && name !== 'id' && model?.takes(name, isPersisted(object)) === false
  )
}

function zoneHint(
  { scope: { visit }, place }: Section,
  { choicesOf, field }: FieldPlan,
  as: Control,
): string | undefined {
  const isMoment = as === 'datetime-local' && (field.items ?? field).format !== 'local-date-time'
  return isMoment
    ? text(visit, place, 'time_zone', {
        zone: zoneFor(choicesOf, field, visit.timeZone).replaceAll('_', ' '),
      })
    : undefined
}

function joinIds(first: unknown, second: string | false): string | undefined {
  return first && second ? `${first} ${second}` : (first as string | undefined) || second || undefined
}

function storedValue({ object, isOptional }: Section, { name, field }: FieldPlan): unknown {
  const value = object[name]
  if (value !== undefined && typeof value !== 'function') return value
  return isOptional ? undefined : field.default
}

/** The form's `collections` go by a field's name, or by a nested one's path without indexes: `rooms.kind_id`. */
function collectionFor(section: Section, { choicesOf }: FieldPlan): Collection | undefined {
  const { collections } = section.form
  if (collections === undefined) return undefined
  const path = sectionsAround(section).reduce(
    (below, { key }) => (key ? `${key}.${below}` : below),
    choicesOf,
  )
  return (submittedValue(collections, path) ?? submittedValue(collections, choicesOf)) as
    | Collection
    | undefined
}

function controlOf(
  section: Section,
  plan: FieldPlan,
  asked: Control | undefined,
  stored: unknown,
  hasCollection: boolean,
  holdsList: boolean,
): Control {
  if (asked === undefined) {
    if (hasCollection) return holdsList ? 'checkboxes' : 'select'
    const control = controlForValue(plan.control, plan.field, stored)
    return control === 'select' && holdsList ? 'multiple select' : control
  }
  if (controls.includes(asked)) return asked === 'select' && holdsList ? 'multiple select' : asked
  const problem = `has as="${asked}". Write one of: ${controls.join(', ')}.${didYouMean(String(asked), controls)}`
  throw new InvalidFieldError(`"${plan.name}"`, section.place.resource, problem)
}

/** A saved record keeps its password and its file where those controls are left empty. */
function isRequired({ object, isOptional }: Section, { required }: FieldPlan, as: Control): boolean {
  return required && !isOptional && !((as === 'password' || as === 'file') && isPersisted(object))
}
