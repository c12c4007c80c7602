import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { declarationsOf, declarationsPath } from '../project/declarations.js'
import { openApp } from '../project/open-app.js'
import type { Command } from '../terminal/command.js'
import { showFile } from '../terminal/output.js'

export const types: Command = {
  name: 'types',
  summary: `Write ${declarationsPath}, with which tsc checks patterns and route names`,
  async run() {
    const { file, text, state } = declarationsOf(await openApp())
    if (state === 'current') {
      console.log(`${showFile(file)} is up to date.`)
    } else {
      mkdirSync(dirname(file), { recursive: true })
      writeFileSync(file, text)
      console.log(`Wrote ${showFile(file)}.`)
    }
    return 0
  },
}
