import { builderScope } from '../core/scope.js'
import { markup } from '../rendering/html.js'
import type { FieldsForOptions, FormBuilder } from './builder.js'
import { renderError, renderHint, renderInput, renderLabel } from './field.js'
import { renderInputs } from './inputs.js'
import { summaryMark } from './messages/error-summary.js'
import { renderFieldsFor } from './nesting/fields-for.js'
import { plansOf } from './planning/field-plan.js'
import type { Section } from './sections/form.js'
import { renderSubmit } from './submit.js'
import { isTranslated, renderTranslated } from './translated-input.js'

export function createBuilder(section: Section): FormBuilder {
  const planOf = plansOf(section)
  const builder: FormBuilder = {
    [builderScope]: section.scope,
    object: section.object,
    Input: (props) =>
      (isTranslated(section, props.name) ? renderTranslated : renderInput)(
        section,
        planOf(props.name),
        props,
      ),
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
