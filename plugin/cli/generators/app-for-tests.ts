import { existsSync, readFileSync } from 'node:fs'
import { testAppTemplate } from '../templates/project.js'
import type { Files } from './write-files.js'

/** The module from which a file in test/ imports `buildApp`, and the files that this takes. */
export function appForTests(): { module: string; files: Files } {
  if (existsSync('test/build-app.ts')) return { module: './build-app.js', files: {} }
  const mentions = (file: string, text: string): boolean =>
    existsSync(file) && readFileSync(file, 'utf8').includes(text)
  // An app.ts of the project's own making may well run on its real database.
  return mentions('app.ts', 'function buildApp()') && mentions('db/database.ts', "':memory:'")
    ? { module: '../app.js', files: {} }
    : { module: './build-app.js', files: { 'test/build-app.ts': testAppTemplate } }
}
