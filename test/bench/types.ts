import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { routesFile, scratchApp } from '../support/scratch-app.js'
import { median } from './compare.js'

const count = 200
const rounds = 3

export interface TypesFigures {
  resources: number
  /** Median seconds of `tsc --noEmit`, `magic-resource types` and `magic-resource check`. */
  tsc: number
  types: number
  check: number
}

/** The generated files of the resource `shelf0_books` under another number, and a partial whose patterns are written in full. */
function resourceFiles(generated: [string, string][], index: number) {
  const renamed = (text: string) => text.replace(/(shelf)0/gi, `$1${index}`)
  const [name, neighbour] = [index, (index + 1) % count].map((each) => `shelf${each}_books`)
  const names = { model: `Shelf${index}Book`, singular: `shelf${index}_book` }
  return {
    ...Object.fromEntries(generated.map((entry) => entry.map(renamed))),
    [`app/views/${name}/_list_item.tsx`]: `import { R, type ViewProps } from 'magic-resource'
      import type { ${names.model} } from '../../models/${names.singular}.js'
      export default function ListItem({ r, resource, wide }: ViewProps<${names.model}, { wide?: boolean }>) {
        return <li title={r.t('${name}.label_title')}>
          <R.LinkTo to="${name}::crud#show">{resource.title}</R.LinkTo>
          {wide && <R.RenderCollection of={[]} view="${neighbour}::crud/list_item" wide={false} />}
        </li>
      }`,
  }
}

async function medianSeconds(run: () => Promise<{ status: number; output: string }>) {
  const times: number[] = []
  for (let round = 0; round < rounds; round++) {
    const start = performance.now()
    const { status, output } = await run()
    times.push(Math.round(performance.now() - start) / 1000)
    assert.equal(status, 0, output)
  }
  return median(times)
}

export async function benchTypes(): Promise<TypesFigures> {
  const cleanUps: (() => void)[] = []
  const app = scratchApp({ after: (cleanUp) => cleanUps.push(cleanUp) })
  try {
    await app.cli('install')
    await app.cli(
      'generate',
      'resource',
      'shelf0_books',
      'title',
      'pages:integer',
      'published_on:date:optional',
    )
    await app.cli('generate', 'views', 'shelf0_books')
    const generated = ['app', 'config', 'db', 'test']
      .flatMap((folder) =>
        readdirSync(join(app.root, folder), { recursive: true }).map((file) => `${folder}/${file}`),
      )
      .filter((path) => /shelf0.*\.\w+$/.test(path) && !/views.*\/(?!index)[^/]+$/.test(path))
      .map((path): [string, string] => [path, app.read(path)])
    const routes = Array.from({ length: count }, (_, index) => {
      app.write(resourceFiles(generated, index))
      return `resources('shelf${index}_books', () => post('bulk', { on: 'collection' }))`
    })
    app.write({ 'config/routes.ts': routesFile(routes.join('\n')) })
    const types = await medianSeconds(() => app.cli('types'))
    const tsc = await medianSeconds(() => app.tool('tsc', '--noEmit'))
    return { resources: count, tsc, types, check: await medianSeconds(() => app.cli('check')) }
  } finally {
    for (const cleanUp of cleanUps) cleanUp()
  }
}
