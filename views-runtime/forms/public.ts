export type { FormBuilder } from './builder.js'
export type { FormType } from './form-types.js'
