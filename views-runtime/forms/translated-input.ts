import type { ComponentChildren } from 'preact'
import { pathBelow } from '../fields/error-path.js'
import { isSubmitted, submittedValue } from '../fields/values/submitted.js'
import type { ModelDescription } from '../records/model.js'
import { isPersisted } from '../records/subject.js'
import { translationsField, translationsName } from '../records/translations.js'
import { markup } from '../rendering/html.js'
import type { InputOptions } from './builder.js'
import { renderInput } from './field.js'
import type { FieldPlan } from './planning/field-plan.js'
import type { Section } from './sections/form.js'
import { shownField, startTracking, trackingOf } from './sections/tracking.js'

export function isTranslated({ model, form, isInColumn, object }: Section, name: string): boolean {
  return (
    !form.isGet &&
    !isInColumn &&
    model?.translated.has(name) === true &&
    model.takes(name, isPersisted(object))
  )
}

/** A control for each language, which shows that language's own text and never a fallback. */
export function renderTranslated(outer: Section, plan: FieldPlan, props: InputOptions): ComponentChildren {
  const { languages } = outer.model as ModelDescription
  const key = translationsName(plan.name)
  const object = (outer.object[key] ?? {}) as Section['object']
  const sent = submittedValue(outer.typed, key)
  const typed = isSubmitted(sent) ? sent : undefined
  const schema = translationsField(plan.field, languages)
  const section: Section = {
    ...outer,
    outer,
    object,
    model: undefined,
    schema,
    typed,
    tracking: trackingOf(outer, plan.name) && startTracking(object, typed),
    isInColumn: true,
    key,
    name: `${outer.name}[${key}]`,
    id: `${outer.id}_${plan.name}`,
    path: pathBelow(outer.path, key),
    ids: new Map(),
  }
  const names = new Intl.DisplayNames(outer.scope.visit.language.tag, { type: 'language' })
  const label = typeof props.label === 'string' ? props.label : plan.label
  const inputs = languages.all.map((tag, index) => {
    const own = {
      ...plan,
      name: tag,
      field: schema.fields?.get(tag) ?? plan.field,
      required: plan.required && index === 0,
      label: languages.all.length > 1 ? `${label} (${names.of(tag)})` : label,
    }
    const first = index === 0
    const options = {
      dir: 'auto',
      ...props,
      name: tag,
      lang: tag,
      label: own.label,
      id: first ? props.id : undefined,
      required: first ? props.required : false,
      value: first ? props.value : undefined,
    }
    return renderInput(section, own, options as InputOptions)
  })
  return [inputs, markup(shownField(section))]
}
