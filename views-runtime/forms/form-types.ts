/** How a form's fields look. */
export interface FormType {
  /** Whether a control gets a label and its errors. */
  readonly labelled: boolean
}

export const builtInFormTypes: Readonly<Record<'simple' | 'default', FormType>> = {
  simple: { labelled: true },
  default: { labelled: false },
}
