import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { attribute, descendants, type Element, has, rawText, textOf } from './html.js'

export type FormEntry = [name: string, value: string | Blob]

/** The controls of one name that a person can fill in. */
export interface FormField {
  /** As it is sent: `book[chapters][0][heading]`. */
  readonly name: string
  /** Without the record's own name: `chapters.0.heading`. */
  readonly path: string
  /** `text`, `select`, `textarea`, `checkbox`, ... */
  readonly type: string
  readonly controls: readonly Element[]
  /** Labels by value. Undefined where anything can be typed. */
  readonly choices: ReadonlyMap<string, string> | undefined
}

export interface Form {
  readonly element: Element
  /** All its enabled controls, including hidden inputs and buttons. */
  readonly controls: readonly Element[]
  readonly fields: readonly FormField[]
}

export function typeOf(control: Element): string {
  return control.tagName === 'input'
    ? (attribute(control, 'type') ?? 'text')
    : control.tagName === 'button'
      ? (attribute(control, 'type') ?? 'submit')
      : control.tagName
}

const optionsOf = (select: Element): Element[] =>
  descendants(select).filter(({ tagName }) => tagName === 'option')
const ownValue = (choice: Element): string =>
  attribute(choice, 'value') ?? (choice.tagName === 'option' ? textOf(choice) : 'on')
const isCheckable = (control: Element): boolean => ['checkbox', 'radio'].includes(typeOf(control))
const isEditable = (control: Element): boolean =>
  has(control, 'name') && !['hidden', 'submit', 'button', 'reset'].includes(typeOf(control))

function fieldOf(name: string, controls: readonly Element[]): FormField {
  const first = controls[0] as Element
  const choices = first.tagName === 'select' ? optionsOf(first) : isCheckable(first) ? controls : undefined
  const path = name
    .replace(/\[\]$/, '')
    .replace(/^[^[]+\[/, '')
    .replaceAll('[', '.')
    .replaceAll(']', '')
  const labelled = choices?.map(
    (choice) =>
      [ownValue(choice), textOf(isCheckable(choice) ? (choice.parentNode ?? choice) : choice)] as const,
  )
  return { name, path, type: typeOf(first), controls, choices: labelled && new Map(labelled) }
}

export function formsIn(elements: readonly Element[]): Form[] {
  const all = elements.filter(
    (each) => ['input', 'select', 'textarea', 'button'].includes(each.tagName) && !has(each, 'disabled'),
  )
  return elements
    .filter(({ tagName }) => tagName === 'form')
    .map((element) => {
      const inside = new Set(descendants(element))
      const controls = all.filter((each) =>
        has(each, 'form') ? attribute(each, 'form') === attribute(element, 'id') : inside.has(each),
      )
      const editable = controls.filter(isEditable)
      const names = new Set(editable.map((each) => attribute(each, 'name') as string))
      return {
        element,
        controls,
        fields: [...names].map((name) =>
          fieldOf(
            name,
            editable.filter((each) => attribute(each, 'name') === name),
          ),
        ),
      }
    })
}

/** What a browser sends for a control that nobody has touched. */
export function untouchedValues(control: Element): string[] {
  const type = typeOf(control)
  if (type === 'textarea') return [rawText(control)]
  if (type === 'select') {
    const chosen = optionsOf(control).filter((option) => has(option, 'selected'))
    return (chosen.length > 0 || has(control, 'multiple') ? chosen : optionsOf(control).slice(0, 1)).map(
      ownValue,
    )
  }
  if (isCheckable(control)) return has(control, 'checked') ? [ownValue(control)] : []
  const value = attribute(control, 'value') ?? ''
  return [type === 'hidden' ? value : value.replace(/[\r\n]/g, '')]
}

export function findField({ fields }: Form, name: string): FormField | undefined {
  return fields.find((field) => field.name === name) ?? fields.find((field) => field.path === name)
}

/** The values that a field sends once it is given a value, a list of values, or a choice's label. */
function isDependent(element: Element | undefined): boolean {
  return (
    element?.attrs !== undefined &&
    (has(element, 'data-mr-dependent') || isDependent(element.parentNode as Element))
  )
}

/** A picker, and a choice that depends on other fields, list only their current choices and take any other key. */
export function takesAnyValue(form: Form, { path, choices, controls }: FormField): boolean {
  return (
    !choices || findField(form, path.replace(/[^.]+$/, '_find_$&')) !== undefined || isDependent(controls[0])
  )
}

function filled(form: Form, field: FormField, given: unknown): (string | Blob)[] {
  const { path, type, choices, controls } = field
  if (type === 'checkbox' && typeof given === 'boolean')
    return given ? controls.slice(0, 1).map(ownValue) : []
  const isOpen = takesAnyValue(form, field)
  return [given ?? (type === 'checkbox' ? [] : '')].flat().map((value) => {
    if (value instanceof Blob) return value
    const text =
      value instanceof Date ? value.toISOString().slice(0, type === 'date' ? 10 : 16) : String(value)
    const spellings = typeof value === 'boolean' ? [text, String(Number(value))] : [text]
    const choice =
      spellings.find((each) => choices?.has(each)) ??
      [...(choices ?? [])].find(([, label]) => label === text)?.[0]
    if (choice !== undefined || isOpen) return choice ?? text
    throw new Error(
      `"${text}" is no choice of ${path}. It has: ${[...(choices?.values() ?? [])].slice(0, 20).join(', ')}.`,
    )
  })
}

/** What a form sends, with some fields filled in. */
export function formEntries(
  form: Form,
  values: Readonly<Record<string, unknown>>,
  button: Element | undefined,
): FormEntry[] {
  const given = new Map<Element, (string | Blob)[]>()
  for (const [name, value] of Object.entries(values)) {
    const field = findField(form, name)
    const paths = form.fields.map(({ path }) => path)
    if (!field)
      throw new Error(
        `The form has no field "${name}".${didYouMean(name, paths) || ` It has: ${paths.join(', ')}.`}`,
      )
    for (const [index, control] of field.controls.entries())
      given.set(control, index === 0 ? filled(form, field, value) : [])
  }
  return form.controls
    .filter((control) =>
      control === button
        ? has(control, 'name')
        : isEditable(control) || (typeOf(control) === 'hidden' && has(control, 'name')),
    )
    .flatMap((control) =>
      (given.get(control) ?? untouchedValues(control)).map(
        (value): FormEntry => [
          attribute(control, 'name') as string,
          typeof value === 'string' ? value.replace(/\r\n?|\n/g, '\r\n') : value,
        ],
      ),
    )
}
