import type { ActionRoute } from '../../../views-runtime/core/route.js'
import { queryChannel } from '../../stores/joins/joined-queries.js'
import type { Row } from '../../stores/store.js'
import { localUrl, type Page } from '../browser/browser.js'
import { attribute } from '../browser/html.js'
import { editWith } from './form-checks.js'
import { makeRecord } from './make-record.js'
import { Uncovered } from './outcome.js'
import { mayRun, openPage, type Session } from './session.js'
import { requireAction, routesOf, urlFor, urlOf } from './urls.js'

/** Every page that the user may open, with a record in it. It is not covered unless all are. */
async function* pagesOf(session: Session, record: Row | undefined): AsyncGenerator<Page> {
  const routes: ActionRoute[] = []
  for (const route of routesOf(session))
    if (
      route.methods.includes('GET') &&
      !session.place.targets.get(route.action)?.isClosed?.() &&
      !session.place.actions.get(route.action)?.isForTrashed &&
      (await mayRun(session, route.action, route.singular ? undefined : record))
    )
      routes.push(route)
  if (routes.length === 0) throw new Uncovered('it has no page that the ability allows')
  let gap: unknown
  for (const route of routes) {
    const page = await urlOf(session, route, record)
      .then((url) => openPage(session, url))
      .catch((error) => {
        if (!(error instanceof Uncovered)) throw error
        gap ??= error
      })
    if (page) yield page
  }
  if (gap) throw gap
}

/** Links that differ only in their numbers are followed once. */
async function followLinks({ browser, followed }: Session, page: Page): Promise<void> {
  for (const element of page.elements.filter(({ tagName }) => tagName === 'a' || tagName === 'img')) {
    const url = localUrl(attribute(element, 'href') ?? attribute(element, 'src') ?? '', page.url)
    const kind = url?.replace(/=[^&]*|[^/?]*\d[^/?]*/g, '')
    if (url === undefined || kind === undefined || url === page.url || followed.has(kind)) continue
    const { status } = await browser.request(url, { follows: false })
    if (status >= 400)
      throw new Error(
        `GET ${page.url} links to ${url}, which answers ${status}. Look at that link, and at the page that it leads to.`,
      )
    followed.add(kind)
  }
}

export async function checkPages(session: Session): Promise<void> {
  const { definition, options, place } = session
  const hasRecords =
    (definition !== undefined || options.records?.[place.resource] !== undefined) &&
    routesOf(session).some(({ singular }) => !singular)
  // Without a record, the pages that need none can still fail.
  let gap: unknown
  const record = !hasRecords
    ? undefined
    : await makeRecord(session).catch((error) => {
        if (!(error instanceof Uncovered)) throw error
        gap = error
        return undefined
      })
  try {
    for await (const page of pagesOf(session, record)) await followLinks(session, page)
  } catch (error) {
    throw error instanceof Uncovered ? (gap ?? error) : error
  }
  if (gap) throw gap
}

const markup = `"'><mr-probe>`

export async function checkMarkup(session: Session): Promise<void> {
  const record = await makeRecord(session, { text: markup })
  const isTyped = Object.values(record).some((value) => typeof value === 'string' && value.includes(markup))
  const saved = isTyped ? undefined : await editWith(session, record, markup)
  const inspect = ({ url, elements }: Page): void => {
    if (elements.some(({ tagName }) => tagName === 'mr-probe'))
      throw new Error(
        `GET ${url} has a field's text ${markup} as markup. Look for dangerouslySetInnerHTML, or a template that does not escape.`,
      )
  }
  if (saved) inspect(saved)
  for await (const page of pagesOf(session, record)) inspect(page)
}

async function queriesOf(session: Session, url: string): Promise<number> {
  const { countQueries } = session.options
  let count = 0
  const note = (): void => void count++
  // The first request teaches the route what to load.
  await openPage(session, url)
  const before = countQueries?.()
  queryChannel.subscribe(note)
  await openPage(session, url).finally(() => queryChannel.unsubscribe(note))
  return countQueries ? countQueries() - (before as number) : count
}

export async function checkQueries(session: Session): Promise<void> {
  const { definition, options, place } = session
  await requireAction(session, 'index')
  if (!definition && !options.countQueries)
    throw new Uncovered('its queries go through no model. Give countQueries')
  const first = await makeRecord(session)
  const url = await urlFor(session, 'index', first)
  const route = place.targets.get('index')?.routes[0]?.route
  const ties = [...(definition?.associations.values() ?? [])].filter(
    ({ kind, target }) => kind === 'belongsTo' && target.name === route?.parents.at(-1)?.resource,
  )
  const values = Object.fromEntries(ties.map(({ foreignKey }) => [foreignKey, first[foreignKey]]))
  if (definition?.isReadOnly)
    throw new Uncovered(`${definition.name} can only be read, so no rows can be added`)
  await makeRecord(session, { values })
  const few = await queriesOf(session, `${url}?per_page=2`)
  for (let count = 0; count < 8; count++) await makeRecord(session, { values })
  const many = await queriesOf(session, `${url}?per_page=10`)
  if (many === 0) throw new Uncovered('its queries go through no model. Give countQueries')
  // A few more may come from associations that the first rows lacked.
  if (many - few >= 6)
    throw new Error(
      `GET ${url} takes ${few} queries for 2 rows, and ${many} for 10. Look for a query inside a loop, in its controller or its locals.`,
    )
}
