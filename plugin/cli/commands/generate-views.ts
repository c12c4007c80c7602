import type { ActionRoute } from '../../../views-runtime/core/route.js'
import { defaultViews } from '../../../views-runtime/default-views/index.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { onlyMissing, writeFiles } from '../code/write-files.js'
import { refreshExistingTypes } from '../project/declarations.js'
import { openApp } from '../project/open-app.js'
import { copyDefaultView, defaultViewFile } from '../project/package-files.js'
import { readSource } from '../sources/read-source.js'
import type { Command } from '../terminal/command.js'
import { InvalidProjectError } from '../terminal/errors.js'

export const generateViews: Command = {
  name: 'generate views',
  args: ['<resource>'],
  summary: 'Copy the default views into the app, for editing',
  details:
    'It copies the pages that the resource has routes for, and their partials. "generate views resources" copies them for all resources at once.',
  options: {
    context: { value: '<name>', summary: 'Copy them for this context alone' },
    force: { summary: 'Replace views that exist' },
  },
  async run({ args: [resource = ''], values: { context }, switches }) {
    const { site } = await openApp()
    const folder = ['app/views', resource, ...(context ? [context] : [])].join('/')
    const pages = routesOf(site.routes, resource, context).map(({ action }) => action)
    const files = Object.fromEntries(
      withPartials(pages).map((name) => [`${folder}/${name}.tsx`, copyDefaultView(`resources/${name}`)]),
    )
    writeFiles(switches.has('force') ? files : onlyMissing(files))
    await refreshExistingTypes()
    return 0
  },
}

function routesOf(
  routes: readonly ActionRoute[],
  resource: string,
  context: string | undefined,
): ActionRoute[] {
  const ofResource = routes.filter((route) => resource === 'resources' || route.resource === resource)
  const own = ofResource.filter(
    (route) => (context ?? route.context) === route.context && isDefault(route.action),
  )
  if (own.length > 0) return own
  const advice =
    ofResource.length === 0
      ? didYouMean(
          resource,
          routes.map((route) => route.resource),
        )
      : didYouMean(
          context ?? '',
          ofResource.map((route) => route.context),
        )
  const name = context ? `${resource}::${context}` : resource
  throw new InvalidProjectError(
    `No route leads to index, show, new or edit of ${name}. Declare one in config/routes.ts first.${advice}`,
  )
}

function isDefault(name: string): boolean {
  return Object.hasOwn(defaultViews, `resources/${name}`)
}

function withPartials(pages: readonly string[]): string[] {
  const names = new Set(pages)
  for (const name of names) {
    for (const { kind, pattern } of readSource(defaultViewFile(`resources/${name}`)).uses) {
      // A list item of the app's own would turn the table into a list.
      if (kind === 'partial' && pattern !== 'list_item' && isDefault(`_${pattern}`)) names.add(`_${pattern}`)
    }
  }
  return [...names]
}
