import type { VNode } from 'preact'
import type { FormBuilder } from '../../forms/builder.js'

export default function FormAttrs({ f, locked }: { f: FormBuilder; locked?: readonly string[] }): VNode {
  return <f.Inputs except={locked} />
}
