import { markup } from '../html.js'
import { builderScope } from '../scope.js'
import type { FieldsForOptions, FormBuilder } from './builder.js'
import { summaryMark } from './error-summary.js'
import { renderError, renderHint, renderInput, renderLabel } from './field.js'
import { plansOf } from './field-plan.js'
import { renderFieldsFor } from './fields-for.js'
import type { Section } from './form.js'
import { renderInputs } from './inputs.js'
import { renderSubmit } from './submit.js'

export function createBuilder(section: Section): FormBuilder {
  const planOf = plansOf(section)
  const builder: FormBuilder = {
    [builderScope]: section.scope,
    object: section.object,
    Input: (props) => renderInput(section, planOf(props.name), props),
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
