import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'

/** The compiled script. The build replaces this module with the text itself, so that a bundle needs no file beside it. */
export const browserScript: string = readFileSync(
  createRequire(import.meta.url).resolve('#browser-script'),
  'utf8',
)
