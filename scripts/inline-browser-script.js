// The last step of the build: a bundler can follow an import, but not the reading of a file.
import { writeFileSync } from 'node:fs'

const file = new URL('../dist/plugin/pages/browser-script.js', import.meta.url)
const { browserScript } = await import(file.href)
writeFileSync(file, `export const browserScript = ${JSON.stringify(browserScript)}\n`)
