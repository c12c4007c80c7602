import type { ComponentChildren } from 'preact'
import { viewAt } from '../rendering/find-view.js'
import { renderView } from '../rendering/render-view.js'
import type { FormBuilder, InputOptions } from './builder.js'
import { shownText } from './controls/control-state.js'
import { describeControl } from './controls/describe-control.js'
import type { FieldPlan } from './field-plan.js'
import { fieldId, type Section } from './section.js'

/** Whether a section's names are its resource's fields, and not filters, an action's input or the keys of some JSON. */
function editsResource({ form, model, outer, isInColumn, scope, place }: Section): boolean {
  if (form.search || isInColumn) return false
  return model !== undefined || (!outer && !scope.visit.site.models.has(place.resource))
}

/**
 * The partial `_input_<field>`, or undefined where the app has none. Inside it, `f.Input` of the same name is the
 * built-in field.
 */
export function renderInputPartial(
  section: Section,
  plan: FieldPlan,
  outerProps: InputOptions,
  outer: FormBuilder,
  builtIn: (props: InputOptions) => ComponentChildren,
): ComponentChildren {
  const { name } = plan
  const { scope, place } = section
  const partial = viewAt(scope.visit.site.views, place, `_input_${name}`)
  if (typeof partial !== 'function' || !editsResource(section) || outerProps.as === 'hidden') return undefined
  const f: FormBuilder = {
    ...outer,
    Input: (props) => (props.name === name ? builtIn({ ...props, ...outerProps }) : outer.Input(props)),
  }
  const id = fieldId(section, name)
  const control = {
    id,
    name: `${section.name}[${name}]`,
    // Only when asked for, since a list or an object has no such text.
    get value(): string {
      const state = describeControl({ ...section, ids: new Map() }, plan, { ...outerProps, id }, false)
      return state.as === 'password' ? '' : shownText(state)
    },
  }
  return renderView(scope, partial, { f, control })
}
