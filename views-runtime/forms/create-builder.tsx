import type { ComponentChildren } from 'preact'
import { builderScope } from '../core/scope.js'
import { versionNames } from '../edits/shown.js'
import { type Field, holdsRows, isJson, unknownField } from '../fields/field.js'
import { isPassword, isSecretValue } from '../fields/secrets.js'
import { isSubmitted, submittedValue } from '../fields/values/submitted.js'
import { isChosen, modelOf } from '../records/model.js'
import { isOpen } from '../records/open-fields.js'
import { isPersisted } from '../records/subject.js'
import { contentHtml, element, passedAttributes } from '../rendering/elements.js'
import { markup } from '../rendering/html.js'
import { readFilterName, type Search } from '../search/search.js'
import { actionLabel, groupFields, hasOwnText } from '../texts/labels.js'
import { patternText } from '../texts/pattern-text.js'
import type { FieldsForOptions, FormBuilder, InputOptions, InputsOptions, SubmitOptions } from './builder.js'
import { formClass, joinClasses } from './class-names.js'
import { isReadOnly } from './controls/describe-control.js'
import { isTranslated, renderError, renderHint, renderInput, renderLabel, renderTranslated } from './field.js'
import { controlFor, plansOf } from './field-plan.js'
import { renderFieldsFor } from './fields-for.js'
import { filtersFor } from './filters.js'
import { renderInputPartial } from './input-partial.js'
import { summaryMark } from './messages.js'
import { type Section, sectionsAround } from './section.js'

export function createBuilder(section: Section): FormBuilder {
  const planOf = plansOf(section)
  const input = (props: InputOptions): ComponentChildren =>
    (isTranslated(section, props.name) ? renderTranslated : renderInput)(section, planOf(props.name), props)
  const builder: FormBuilder = {
    [builderScope]: section.scope,
    object: section.object,
    Input: (props) => renderInputPartial(section, planOf(props.name), props, builder, input) ?? input(props),
    Inputs: (props) => renderInputs(section, builder, props),
    FieldsFor: (props) =>
      markup(renderFieldsFor(section, props as unknown as FieldsForOptions, createBuilder)),
    Label: (props) => markup(renderLabel(section, planOf(props.name), props)),
    Hint: (props) => markup(renderHint(section, planOf(props.name), props.children)),
    Error: ({ name }) => markup(renderError(section, name, name && planOf(name).label)),
    Errors: () => section.form.errors && markup(summaryMark),
    Submit: (props) => markup(renderSubmit(section, props)),
  }
  return builder
}

const options = new Set(['label', 'labelKey', 'children'])

function renderSubmit(section: Section, props: SubmitOptions): string {
  const { form, scope } = section
  const passed = passedAttributes(props, options)
  // The script guards against a double click, and asks the question of a `data-confirm`.
  if (!form.isGet || passed?.['data-confirm']) scope.visit.needsScript = true
  return element(
    'button',
    { type: 'submit', ...passed, class: joinClasses(formClass(form.type, 'mr-submit'), passed?.class) },
    contentHtml(props.children ?? props.label ?? labelText(section, props.labelKey), scope),
  )
}

function labelText({ form, scope }: Section, labelKey: string | undefined): string {
  return labelKey === undefined
    ? actionLabel(scope.visit, ...form.submitAction)
    : patternText(scope, labelKey)
}

/** Properties of a record without a schema that users never edit. */
const bookkeeping = /^(id|errors|persisted|(created|updated)(_at|At)|_.*)$/

function renderInputs(
  section: Section,
  f: FormBuilder,
  { only, except = [], applied }: InputsOptions,
): ComponentChildren {
  const { search } = section.form
  const names = (only ?? (search ? Object.keys(search.fields) : editableNames(section))).filter(
    (name) => !except.includes(name),
  )
  if (search) {
    const inUse = applied ? Object.keys(search.values).filter((name) => readFilterName(name, names)) : []
    return [...new Set([...filterNames(section, search, names), ...inUse])].map(
      (name) => !except.includes(name) && <f.Input name={name} />,
    )
  }

  function input(name: string): ComponentChildren {
    if (!isNested(section, name)) return <f.Input name={name} />
    const below = except.flatMap((path) => (path.startsWith(`${name}.`) ? path.slice(name.length + 1) : []))
    return (
      <f.FieldsFor name={name} as={fitsTable(section, name, below) ? 'table' : 'cards'}>
        {(nested: FormBuilder) => <nested.Inputs except={below} />}
      </f.FieldsFor>
    )
  }

  if (only) return names.map(input)
  if (section.isTableRow)
    return columnNames(section)
      .filter((name) => !except.includes(name))
      .map((name) => (names.includes(name) ? input(name) : emptyCell(section, name)))
  const groups = groupFields(section.scope.visit, section.place, names)
  if (groups.length === 0 || section.form.hasOwnSchema) return names.map(input)
  const others = names.filter((name) => !groups.some(({ fields }) => fields.includes(name)))
  const { type } = section.form
  return [
    others.filter((name) => !isNested(section, name)).map(input),
    groups.map(({ label, fields }) => (
      <fieldset class={formClass(type, 'mr-field-group')}>
        <legend class={formClass(type, 'mr-legend')}>{label}</legend>
        {fields.map(input)}
      </fieldset>
    )),
    others.filter((name) => isNested(section, name)).map(input),
  ]
}

const maxTableColumns = 5

/** Whether a field holds rows with only a few controls, each of one line. */
function fitsTable({ schema, model }: Section, name: string, except: readonly string[]): boolean {
  const items = schema?.fields?.get(name)?.items
  const parentKey = model?.associations?.get(name)?.foreignKey
  const columns = [...((items?.structure ?? items)?.fields ?? [])].filter(
    ([each]) =>
      each !== parentKey && !bookkeeping.test(each) && !versionNames.includes(each) && !except.includes(each),
  )
  const isOneLine = ([each, field]: [string, Field]): boolean =>
    !['array', 'object', 'file'].includes(field.type) &&
    !isJson(field) &&
    controlFor(each, field) !== 'textarea'
  return columns.length <= maxTableColumns && columns.every(isOneLine)
}

/** The fields that any row of a table has. Only a saved record has saved rows. */
function columnNames(section: Section): string[] {
  const mayBeSaved = isPersisted(section.object) || isPersisted(section.outer?.object ?? {})
  const names = new Set([...editableNames(section, false), ...editableNames(section, mayBeSaved)])
  return [...(section.schema?.fields?.keys() ?? names)].filter((name) => names.has(name))
}

function emptyCell(section: Section, name: string): ComponentChildren {
  return (
    <div class="mr-field mr-empty-cell" aria-hidden="true">
      <span class="mr-label">{plansOf(section)(name).label}</span>
    </div>
  )
}

function filterNames(section: Section, { fields }: Search, names: readonly string[]): string[] {
  return names.flatMap((name) =>
    Object.hasOwn(fields, name) ? filtersFor(section, name, fields[name] as Field) : name,
  )
}

function editableNames(section: Section, isSaved = isPersisted(section.object)): string[] {
  const { schema, object, outer, key } = section
  const parentKey = outer && modelOf(outer.object)?.associations?.get(key)
  const names = schema?.fields
    ? [...schema.fields.keys()]
    : Object.keys(object).filter((name) => !bookkeeping.test(name) && !wouldShowSecret(section, name))
  return names.filter((name) => {
    if (isSaved && isHidden(section, name)) return false
    if (name === 'id') return !isSaved && (!outer || asksForId(section))
    if (isReadOnly(section, name) && (!isSaved || object[name] instanceof Uint8Array)) return false
    if (versionNames.includes(name) || (parentKey && !isChosen(parentKey) && name === parentKey.foreignKey))
      return false
    return canEdit(section, name, schema?.fields?.get(name) ?? unknownField)
  })
}

/** Without a schema, nobody has listed the field on purpose. A password's control never shows its value. */
function wouldShowSecret({ scope, object }: Section, name: string): boolean {
  const value = object[name]
  return Boolean(value) && !isPassword(name) && isSecretValue(scope.place?.resource ?? '', name, value)
}

/**
 * Whether `fields` hides the field, so that its control must not show the stored value. A password's control never
 * does.
 */
function isHidden({ scope, model, schema, isInColumn }: Section, name: string): boolean {
  const isShown = isInColumn || isOpen(scope.visit.openFields, model, name)
  return !isShown && !isPassword(name, schema?.fields?.get(name))
}

/** Whether nothing but the user could give a new row its `id`. */
function asksForId({ model, schema, isInColumn }: Section): boolean {
  return schema?.fields?.get('id')?.optional === false && (model ? !model.generatesKey : isInColumn)
}

/** What has no control is left out, and so stays as it is. */
function canEdit(section: Section, name: string, field: Field): boolean {
  if (field.type === 'object') {
    // A recursive schema would go on for ever, so it is followed only as far as the record goes.
    const isRepeated = sectionsAround(section).some(({ schema }) => schema === field)
    return field.fields !== undefined && (!isRepeated || isSubmitted(section.object[name]))
  }
  if (field.type !== 'unknown' || isJson(field)) return true
  const value = section.object[name]
  if (typeof value === 'function') return false
  const isStructure = (entry: unknown): boolean =>
    Array.isArray(entry) || (isSubmitted(entry) && (!hasOwnText(entry) || 'id' in entry))
  return !(Array.isArray(value) ? value.some(isStructure) : isStructure(value))
}

function isNested({ schema, form }: Section, name: string): boolean {
  const field = schema?.fields?.get(name)
  if (field === undefined || submittedValue(form.collections, name)) return false
  return field.type === 'object' || holdsRows(field)
}
