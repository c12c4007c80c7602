import type { Files } from '../../code/write-files.js'
import { menuTemplate } from './config-templates.js'

export function frontPageTest(appModule: string): string {
  return `import assert from 'node:assert/strict'
import { test } from 'node:test'
import { buildApp } from '../${appModule}.js'

test('the app starts, and has a front page', async () => {
  const app = await buildApp()
  assert.equal((await app.inject('/')).statusCode, 200)
})
`
}

/** What `root('home#index')` needs. The page shows the menu, and so leads to whatever the generators add to that. */
export const frontPageFiles: Files = {
  'app/views/home/index.tsx': `import { R, type ViewProps } from 'magic-resource'

export default function Home({ r }: ViewProps) {
  r.title = r.t('heading')
  return (
    <>
      <header class="mr-header">
        <h1>{r.title}</h1>
      </header>
      <R.Navigation class="mr-tiles" aria-label={r.t('heading')} />
    </>
  )
}
`,
  'config/locales/en/home.yml': `en:
  home:
    heading: Overview
`,
  'config/navigation.ts': menuTemplate,
}
