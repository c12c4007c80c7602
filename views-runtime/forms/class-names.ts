import type { FieldClass, FieldState, FormClass, FormType } from '../core/form-type.js'

export function formClass({ classes }: FormType, name: FormClass): string {
  return classes?.[name] ?? name
}

export function fieldClass({ classes }: FormType, name: FieldClass, field: FieldState): string {
  const own = classes?.[name] ?? name
  return typeof own === 'string' ? own : own(field)
}

export function joinClasses(first: string, second: unknown): string {
  if (!second) return first
  return first === '' ? `${second}` : `${first} ${second}`
}

/** The class names of the element around a field. */
export function wrapperClasses(type: FormType, field: FieldState): string {
  const { as, required, invalid } = field
  const byControl: FieldClass = as === 'multiple select' ? 'mr-field-multiple-select' : `mr-field-${as}`
  let classes = joinClasses(fieldClass(type, 'mr-field', field), fieldClass(type, byControl, field))
  if (required) classes = joinClasses(classes, fieldClass(type, 'mr-field-required', field))
  return invalid ? joinClasses(classes, fieldClass(type, 'mr-field-invalid', field)) : classes
}
