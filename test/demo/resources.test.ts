import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { test } from 'node:test'
import { env, repository } from '../support/scratch-app.js'

test('the demo passes its resource tests', () => {
  const command = ['--test', '--test-reporter=tap', 'test/resources.test.ts']
  const { stdout } = spawnSync(join(repository, 'node_modules/.bin/tsx'), command, {
    cwd: join(repository, 'demo'),
    env,
    encoding: 'utf8',
  })
  assert.deepEqual(stdout.match(/^not ok.*(?:\n .*)*/gm), null)
  assert.ok(Number(/^# pass (\d+)/m.exec(stdout)[1]) > 50, stdout)
})
