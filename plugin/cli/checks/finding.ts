import type { Location } from '../terminal/output.js'

export interface Finding extends Location {
  readonly severity: 'error' | 'warning'
  readonly message: string
}

export function errorAt({ file, line }: Location, message: string): Finding {
  return { file, line, severity: 'error', message }
}

export function warningAt({ file, line }: Location, message: string): Finding {
  return { file, line, severity: 'warning', message }
}
