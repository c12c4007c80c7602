import type { App } from '../../app/load-app.js'
import { missingIndexes } from '../checks/check-database.js'
import { checkPatterns } from '../checks/check-patterns.js'
import { checkRoutes } from '../checks/check-routes.js'
import { checkTexts } from '../checks/check-texts.js'
import { declarationsOf } from '../project/declarations.js'
import { openApp } from '../project/open-app.js'
import type { Command } from '../terminal/command.js'
import { byLocation, errorAt, type Finding, showLocation, warningAt } from '../terminal/output.js'
import { partialProblem } from '../tracing/field-names.js'
import { type Trace, traceApp } from '../tracing/trace-app.js'

export const check: Command = {
  name: 'check',
  summary: 'Find patterns that lead nowhere, missing translations, hidden routes and stale types',
  details:
    'It also warns of unused views and texts, and of patterns that are not literals. It exits with 1 on errors.',
  options: {
    database: { summary: 'Also print the CREATE INDEX statements that the database lacks. It only reads' },
  },
  async run({ switches }) {
    const app = await openApp()
    const trace = traceApp(app)
    const findings = [
      ...checkRoutes(app),
      ...checkPatterns(trace),
      ...checkTexts(app, trace),
      ...unusedViews(app, trace),
      ...staleTypes(app),
    ]
    const distinct = new Map(findings.sort(byLocation).map((each) => [lineOf(each), each]))
    for (const line of distinct.keys()) console.log(line)

    const errors = [...distinct.values()].filter(({ severity }) => severity === 'error').length
    const summary = `${counted(errors, 'error')} and ${counted(distinct.size - errors, 'warning')}`
    console.log(`${distinct.size > 0 ? '\n' : ''}${summary} in ${counted(trace.sources.size, 'file')}.`)
    if (switches.has('database')) {
      const statements = await missingIndexes(app, trace.sources.keys())
      const heading =
        statements.length > 0
          ? `-- The database lacks ${statements.length === 1 ? 'this index' : 'these indexes'}:`
          : 'The database lacks no index.'
      console.log(['', heading, ...statements.map((statement) => `${statement};`)].join('\n'))
    }
    return errors > 0 ? 1 : 0
  },
}

function unusedViews(app: App, { reached }: Trace): Finding[] {
  return [...app.views.files]
    .filter(([, file]) => !reached.has(file))
    .map(([name, file]) => {
      const reason = partialProblem(app, name.slice(0, name.indexOf('/')), name)
      const message = `No route or literal pattern leads to the view ${name}.`
      return warningAt({ file, line: 1 }, reason ? `${message} ${reason}` : message)
    })
}

function staleTypes(app: App): Finding[] {
  const { file, state } = declarationsOf(app)
  return state === 'stale'
    ? [errorAt({ file, line: 1 }, 'The types are stale. Run "npx magic-resource types".')]
    : []
}

function lineOf(finding: Finding): string {
  return `${showLocation(finding)}: ${finding.severity}: ${finding.message}`
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
