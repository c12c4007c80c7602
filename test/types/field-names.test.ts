import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { scratchApp, tsconfig } from '../support/scratch-app.js'

test('the field names of forms, figures and display names are checked against their records', async (t) => {
  const forms = readFileSync(new URL('field-names.types.tsx', import.meta.url), 'utf8')
  const figures = readFileSync(new URL('figures.types.tsx', import.meta.url), 'utf8')
  const models = readFileSync(new URL('models.types.ts', import.meta.url), 'utf8')
  const { status, output } = await scratchApp(t, {
    'tsconfig.json': tsconfig,
    'forms.tsx': forms,
    'figures.tsx': figures,
    'models.ts': models,
  }).tool('tsc', '--noEmit')
  assert.deepEqual([output, status], ['', 0])
})
