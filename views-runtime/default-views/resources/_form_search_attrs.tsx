import type { VNode } from 'preact'
import type { FormBuilder } from '../../forms/builder.js'

export default function FormSearchAttrs({ f }: { f: FormBuilder }): VNode {
  return <f.Inputs applied />
}
