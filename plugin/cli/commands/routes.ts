import { placeName } from '../../../views-runtime/core/place.js'
import { leadsToAction } from '../../../views-runtime/core/route.js'
import type { App } from '../../app/load-app.js'
import type { DeclaredRoute } from '../../routing/route-table.js'
import { openApp, routeFiles } from '../project/open-app.js'
import type { Command } from '../terminal/command.js'
import { columns, showFile, showLocation } from '../terminal/output.js'

interface Listed {
  readonly name: string | null
  readonly methods: readonly string[]
  readonly path: string
  /** Null for a redirect. */
  readonly pattern: string | null
  readonly file: string | null
  readonly declaredAt: string | null
}

export const routes: Command = {
  name: 'routes',
  summary: 'List the routes, with the file that serves each',
  options: {
    grep: { value: '<text>', summary: 'Only the routes that have this text in a column, in any case' },
    json: { summary: 'Print JSON' },
  },
  async run({ values: { grep = '' }, switches }) {
    const app = await openApp()
    const listed = app.table.routes
      .map((route) => describe(app, route))
      .filter((route) => cellsOf(route).some((cell) => cell.toLowerCase().includes(grep.toLowerCase())))

    if (switches.has('json')) console.log(JSON.stringify(listed, null, 2))
    else if (listed.length > 0)
      console.log(columns([['Name', 'Verb', 'Path', 'Pattern', 'File'], ...listed.map(cellsOf)]))
    else
      console.log(
        grep ? `No route has "${grep}".` : 'There are no routes yet. Declare them in config/routes.ts.',
      )
    return 0
  },
}

function describe(app: App, route: DeclaredRoute): Listed {
  const source = route.source()
  const { action, page } = leadsToAction(route) ? routeFiles(app, route) : { action: source?.file }
  const file = action ?? page
  return {
    name: route.name ?? null,
    methods: route.methods,
    path: route.path,
    pattern: leadsToAction(route) ? `${placeName(route)}#${route.action}` : null,
    file: file ? showFile(file) : null,
    declaredAt: source ? showLocation(source) : null,
  }
}

function cellsOf({ name, methods, path, pattern, file }: Listed): string[] {
  return [name ?? '', methods.join('|'), path, pattern ?? '(redirect)', file ?? '(no file)']
}
