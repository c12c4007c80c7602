import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'

/** Each file gets a block of its own, so that their names stay apart. */
function part(name: string): string {
  const source = readFileSync(createRequire(import.meta.url).resolve(`#browser/${name}`), 'utf8')
  return `{\n${source.replace(/^export \{\};?$/m, '')}}\n`
}

/** The build replaces this module with one that holds the text. */
export const browserScript: string = ['script', 'picker', 'preview', 'dependent'].map(part).join('')
