import { execFileSync } from 'node:child_process'
import { appFolderWith } from '../support/files.js'
import { median } from './compare.js'

function resourceFiles(name: string): [string, string][] {
  const page = `import { R } from 'magic-resource'
    import { h } from 'preact'
    export default () => h(R.LinkTo, { to: 'index' })`
  const controller = `import { defineController } from 'magic-resource'
    export default defineController({ index() {}, show() {}, new() {}, create() {}, edit() {}, update() {}, destroy() {} })`
  const labels = Array.from({ length: 10 }, (_, index) => `    label_field_${index}: Field ${index}\n`)
  return [
    [`app/controllers/${name}/crud_controller.js`, controller],
    [`app/views/${name}/crud/index.js`, page],
    [`app/views/${name}/_list_item.js`, page],
    [`config/locales/en/${name}.yml`, `en:\n  ${name}:\n${labels.join('')}`],
  ]
}

/** Median milliseconds until Fastify is ready, from `register` and from the start of the process. The app is on disk. */
export function bootTimes(count: number): [fromRegister: number, fromStart: number] {
  const names = Array.from({ length: count }, (_, index) => `kind${index}_things`)
  let remove = () => {}
  const cwd = appFolderWith(
    { after: (cleanUp) => (remove = cleanUp) },
    {
      ...Object.fromEntries(names.flatMap(resourceFiles)),
      'config/routes.js': `import { defineRoutes } from 'magic-resource'
        export default defineRoutes(({ resources }) => { ${names.map((name) => `resources('${name}')`).join('\n')} })`,
      'server.js': `import Fastify from 'fastify'
        import magicResource from 'magic-resource'
        const start = performance.now()
        const app = await Fastify().register(magicResource).ready()
        const end = app.magicResource.routes.length === ${count * 8} ? performance.now() : NaN
        console.log(end - start, end)`,
    },
  )
  const times = Array.from({ length: 7 }, () =>
    String(execFileSync(process.execPath, ['server.js'], { cwd }))
      .split(' ')
      .map(Number),
  )
  remove()
  return [median(times.map(([first]) => first)), median(times.map(([, second]) => second))]
}
