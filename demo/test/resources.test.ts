import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { resourceTests } from 'magic-resource/testing'

// The database opens when it is imported, so it is named first.
const folder = mkdtempSync(join(tmpdir(), 'lindenhaus-'))
Object.assign(process.env, {
  NODE_ENV: 'test',
  DATABASE_URL: join(folder, 'demo.sqlite'),
  ATTACHMENTS_PATH: folder,
})
after(() => rmSync(folder, { recursive: true }))
const { buildApp } = await import('../build-app.js')
const { environment } = await import('../config/environment.js')
const { Property } = await import('../app/models/property.js')
const { requestSchema, Viewing } = await import('../app/models/viewing.js')
const { sampleProperty } = await import('../db/sample-data.js')

const { email, password } = environment.sampleAccount

const tests = await resourceTests(buildApp, {
  users: {
    guest: () => {},
    agent: async (browser) => (await browser.open('/session/new')).submit({ email, password }),
  },
  records: {
    async viewings() {
      const { id, title } = await Property.create(
        { ...sampleProperty(), owner_id: 2 },
        { set: { published: true } },
      )
      const viewing = new Viewing(id, title)
      await viewing.save(
        requestSchema,
        { name: 'Ida Eibe', email: 'ida@example.com', starts_at: '2099-01-01T10:00' },
        'en',
      )
      return viewing
    },
  },
})

for (const { name, skip, run } of tests) test(name, { skip }, run)
