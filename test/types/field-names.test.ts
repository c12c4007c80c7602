import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { scratchApp, tsconfig } from '../support/scratch-app.js'

test("a form's field names are checked against its record and its schema", async (t) => {
  const forms = readFileSync(new URL('field-names.types.tsx', import.meta.url), 'utf8')
  const { status, output } = await scratchApp(t, { 'tsconfig.json': tsconfig, 'forms.tsx': forms }).tool(
    'tsc',
    '--noEmit',
  )
  assert.deepEqual([output, status], ['', 0])
})
