import type { Place } from '../../core/place.js'
import { otherScope, type Scope } from '../../core/scope.js'
import { type RowRules, savedKey } from '../../edits/shown/match-rows.js'
import type { Field } from '../../fields/field.js'
import { isSubmitted, submittedValue } from '../../fields/values/submitted.js'
import { isChosen, modelOf, mostFormRows } from '../../records/model.js'
import { isCollection } from '../../records/subject.js'
import { fieldLabel } from '../../texts/labels.js'
import type { FieldsForOptions } from '../builder.js'
import { formClass } from '../class-names.js'
import { FormChildrenError, InvalidFieldError, TooManyFormRowsError } from '../errors.js'
import type { Section } from '../sections/form.js'
import { type Nesting, nestedFields, nestedSection, opening } from './nesting.js'
import { renderRowList } from './row-list.js'
import { isSavedRow } from './rows.js'

export function renderFieldsFor(
  outer: Section,
  props: FieldsForOptions,
  createBuilder: Nesting['createBuilder'],
): string {
  const { name, children } = props
  if (typeof children !== 'function') throw new FormChildrenError(`<f.FieldsFor name="${name}">`)
  const listed = outer.schema?.fields?.get(name)
  const field = listed?.structure ?? listed
  const held = heldIn(outer, name, field)
  const isMany = holdsMany(outer, name, field, held)
  const scope = otherScope(outer.scope, held ?? (isMany ? [] : {}))
  const label = typeof props.label === 'string' ? props.label : fieldLabel(scope.visit, outer.place, name)
  const place = placeOf(outer, name, scope)
  const nesting = { outer, props, field, label, scope, place, rules: rulesFor(outer, name), createBuilder }
  const typed = submittedValue(outer.typed, name)
  return isMany ? renderRowList(nesting, typed) : renderRecord(nesting, held, typed)
}

/** A stored value that does not have the schema's shape gets no controls, and stays as it is until some are filled. */
function heldIn({ object, place }: Section, name: string, field: Field | undefined): object | undefined {
  const model = modelOf(object)
  const isUnloaded = model?.associations?.get(name)?.kind === 'hasMany' && !Object.hasOwn(object, name)
  const count = isUnloaded
    ? model?.peek(object, `${name}_count`)
    : (object[name] as { length?: number } | null)?.length
  if (Number(count) > mostFormRows && typeof (isUnloaded || object[name]) !== 'string')
    throw new TooManyFormRowsError(name, place.resource, Number(count), mostFormRows)
  const held = object[name] || undefined
  if (field?.type === 'array') return isCollection(held) ? held : undefined
  if (field?.type === 'object') return isSubmitted(held) ? held : undefined
  if (held === undefined || typeof held === 'object') return held
  throw new InvalidFieldError(
    `"${name}"`,
    place.resource,
    `holds no record. Write <f.Input name="${name}" />.`,
  )
}

function rulesFor({ model, object, isInColumn }: Section, name: string): RowRules {
  const association = model?.associations?.get(name)
  return {
    model: association?.target,
    tie:
      association && !isChosen(association)
        ? { [association.foreignKey]: object[association.references] }
        : undefined,
    isInColumn: model ? !association : isInColumn,
  }
}

function holdsMany({ scope }: Section, name: string, field: Field | undefined, held: unknown): boolean {
  if (field?.type === 'array' || field?.type === 'object') return field.type === 'array'
  return held === undefined ? scope.visit.site.inflector.singular(name) !== name : isCollection(held)
}

/** Plain objects belong to the resource that the field is named for. */
function placeOf({ object, place }: Section, name: string, { visit: { site }, names }: Scope): Place {
  const resource =
    modelOf(object)?.associations?.get(name)?.target.name ??
    names.find((each) => site.resources.has(each)) ??
    names[0] ??
    site.inflector.plural(name)
  return site.place(resource, place.context)
}

function renderRecord(nesting: Nesting, record: object | undefined, typed: unknown): string {
  const { label } = nesting
  const row = {
    record,
    typed: isSubmitted(typed) ? typed : undefined,
    key: record && savedKey(record),
    isWanted: record !== undefined && !isSavedRow(record, nesting.rules),
    isRemoved: false,
  }
  const section = nestedSection(nesting, row, label)
  const own = { class: formClass(section.form.type, 'mr-group') }
  return `${opening(nesting, 'fieldset', own, { path: section.path, label })}${nestedFields(nesting, section, row)}</fieldset>`
}
