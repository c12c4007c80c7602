import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import type { Command } from '../command.js'
import { declarationsOf, declarationsPath } from '../declarations.js'
import { showFile } from '../location.js'
import { openApp } from '../open-app.js'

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
