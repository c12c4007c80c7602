import assert from 'node:assert/strict'
import { resourceNames } from '../../plugin/cli/code/names.js'
import { copyDefaultView } from '../../plugin/cli/generators/app/copy-default-view.js'
import { testAppTemplate } from '../../plugin/cli/generators/app/project-templates.js'
import { readFields } from '../../plugin/cli/generators/resource/fields.js'
import { migrationTemplate, modelTemplate } from '../../plugin/cli/generators/resource/model-templates.js'
import {
  controllerTemplate,
  testTemplate,
  textsTemplate,
} from '../../plugin/cli/generators/resource/resource-templates.js'
import { createInflector } from '../../views-runtime/words/inflector.js'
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

/** What `generate resource` writes, with the default list and a partial whose patterns are written in full. */
function resourceFiles(name: string, neighbour: string) {
  const names = resourceNames(name, createInflector())
  const fields = readFields(['title:string', 'pages:integer', 'published_on:date:optional'])
  return {
    [`app/models/${names.singular}.ts`]: modelTemplate(names, fields, []),
    [`db/migrations/1_create_${name}.ts`]: migrationTemplate(names, fields),
    [`app/controllers/${name}/crud_controller.ts`]: controllerTemplate(names, false),
    [`config/locales/en/${name}.yml`]: textsTemplate(names, fields, 'en'),
    [`test/${name}_crud.test.ts`]: testTemplate(names, fields, [], `/${name}`, './build-app.js'),
    [`app/views/${name}/index.tsx`]: copyDefaultView('resources/index'),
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
    const names = Array.from({ length: count }, (_, index) => `shelf${index}_books`)
    for (const [index, name] of names.entries()) app.write(resourceFiles(name, names.at(index - 1) as string))
    app.write({
      'config/routes.ts': routesFile(names.map((name) => `resources('${name}')`).join('\n')),
      'test/build-app.ts': testAppTemplate,
    })
    const types = await medianSeconds(() => app.cli('types'))
    const tsc = await medianSeconds(() => app.tool('tsc', '--noEmit'))
    return { resources: count, tsc, types, check: await medianSeconds(() => app.cli('check')) }
  } finally {
    for (const cleanUp of cleanUps) cleanUp()
  }
}
