import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { test } from 'node:test'

const repository = join(import.meta.dirname, '../..')

/** The source above the stores. Their contract calls stores to test them. */
const sources = ['plugin', 'views-runtime']
  .flatMap((half) =>
    readdirSync(join(repository, half), { recursive: true, encoding: 'utf8' }).map((file) =>
      posix.join(half, file.replaceAll('\\', '/')),
    ),
  )
  .filter((file) => /\.tsx?$/.test(file) && !/^plugin\/(?:stores\/|testing\/store-contract)/.test(file))

const filesWith = (pattern: RegExp) =>
  sources.filter((file) => pattern.test(readFileSync(join(repository, file), 'utf8'))).sort()

test('only the seams read rows through a store', () => {
  assert.deepEqual(
    filesWith(
      /[sS]tore\s*\.(?:(?:select|count|tally|aggregate)\(|inner\b)|\b(?:select|count|tally|aggregate)Joined\b/,
    ),
    ['plugin/models/reading/read.ts', 'plugin/models/writing/cascade.ts'],
  )
})

test('only the Write seam changes rows through a store, or opens a transaction on one', () => {
  assert.deepEqual(filesWith(/[sS]tore\s*\.(?:insert|update|delete|transaction)\(/), [
    'plugin/models/writing/write.ts',
  ])
})

test('no code that answers a request writes as the system', () => {
  const users = filesWith(/\bsystemWriter\b/)
  assert.ok(users.includes('plugin/models/define-model.ts'))
  assert.deepEqual(
    users.filter((file) => !/^plugin\/(?:models|testing)\//.test(file)),
    [],
  )
})

test('no controller reads as the system', () => {
  assert.deepEqual(
    filesWith(/\bread\(\s*system\b/).filter((file) => !/^plugin\/(?:models|access|testing)\//.test(file)),
    [],
  )
})
