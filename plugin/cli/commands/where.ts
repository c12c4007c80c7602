import { openApp } from '../project/open-app.js'
import type { Mention } from '../sources/mention.js'
import type { Command } from '../terminal/command.js'
import { byLocation, columns, showLocation } from '../terminal/output.js'
import { type Described, soughtBy } from '../tracing/find-sought.js'
import { traceApp } from '../tracing/trace-app.js'

export const where: Command = {
  name: 'where',
  args: ['<pattern>'],
  summary: 'List every place that leads to an action, a view or a text, however it is spelled there',
  details: `Examples: 'users::crud#show', 'users/card', 'users.title'. Without a context, the default one is meant.`,
  async run({ args: [pattern = ''] }) {
    const seek = soughtBy(pattern)
    const app = await openApp()
    const { destinations, definitions, routes, kinds } = seek(app)
    const { outcomes } = traceApp(app)

    const leadsThere = (mention: Mention): boolean =>
      (outcomes.get(mention) ?? []).some((outcome) =>
        outcome.destinations.some((each) => destinations.includes(each)),
      )
    const mentions = [...outcomes.keys()]
    const literal = mentions.filter((mention) => typeof mention.pattern === 'string' && leadsThere(mention))
    const possible = mentions.filter((mention) =>
      mention.pattern === undefined
        ? kinds.includes(mention.kind)
        : mention.pattern instanceof RegExp && leadsThere(mention),
    )
    const sections = [
      section('Defined at', definitions),
      section('Routes', routes),
      section('Used at', literal.map(described)) || 'No literal pattern leads there.',
      section('Not literals, and may lead there', possible.map(described)),
    ]
    console.log(sections.filter(Boolean).join('\n\n'))
    return 0
  },
}

function described({ file, line, code }: Mention): Described {
  return { file, line, description: code }
}

function section(title: string, entries: readonly Described[]): string {
  const rows = entries.toSorted(byLocation).map((entry) => [showLocation(entry), entry.description])
  const distinct = new Map(rows.map((row) => [row.join(), row]))
  return distinct.size === 0 ? '' : `${title}:\n${columns([...distinct.values()], '  ')}`
}
