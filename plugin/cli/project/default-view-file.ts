import { createRequire } from 'node:module'

/** The source of a built-in view, such as `resources/index`. The package ships these beside its compiled code. */
export function defaultViewFile(name: string): string {
  return createRequire(import.meta.url).resolve(`#default-views/${name}.tsx`)
}
