import { existsSync, readFileSync } from 'node:fs'
import type { Files } from '../../code/write-files.js'
import { testAppTemplate } from './project-templates.js'

function mentions(file: string, text: string): boolean {
  return existsSync(file) && readFileSync(file, 'utf8').includes(text)
}

/**
 * The module from which a file in test/ imports `buildApp`, and the files that this takes.
 * Undefined where the project's own set-up might let a test write to its real database.
 */
export function appForTests(): { module: string; files: Files } | undefined {
  const database = 'db/database.ts'
  const knowsTests = mentions(database, ':memory:')
  const takesPath = mentions(database, 'DATABASE_PATH') && !mentions(database, 'DATABASE_URL')
  if (!knowsTests && !takesPath) return undefined
  if (existsSync('test/signed-in-app.ts')) return { module: './signed-in-app.js', files: {} }
  if (existsSync('test/build-app.ts')) return { module: './build-app.js', files: {} }
  const own = ['app', 'build-app'].find((name) => mentions(`${name}.ts`, 'function buildApp()'))
  return own && knowsTests
    ? { module: `../${own}.js`, files: {} }
    : { module: './build-app.js', files: { 'test/build-app.ts': testAppTemplate } }
}
