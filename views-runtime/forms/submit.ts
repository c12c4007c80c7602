import { contentHtml, element, passedAttributes } from '../rendering/elements.js'
import { patternText, text } from '../texts/translate.js'
import type { SubmitOptions } from './builder.js'
import { formClass, joinClasses } from './class-names.js'
import type { Section } from './sections/form.js'

const options = new Set(['label', 'labelKey', 'children'])

export function renderSubmit(section: Section, props: SubmitOptions): string {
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
  return labelKey === undefined ? text(scope.visit, ...form.submitText) : patternText(scope, labelKey)
}
