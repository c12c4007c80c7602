import type { FastifyReply } from 'fastify'
import type { Place } from '../../../views-runtime/core/place.js'
import { holdsText } from '../../../views-runtime/fields/types/registry.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import type { ImportLocals } from '../../../views-runtime/lists/import-locals.js'
import { currentPathWith, returnPath } from '../../../views-runtime/paths/current-path.js'
import { text } from '../../../views-runtime/texts/translate.js'
import { nearestPath } from '../../controllers/next-path.js'
import { messagesOf, sendErrors } from '../../controllers/refusals.js'
import type { Definition } from '../../models/definition.js'
import { Refusal } from '../../models/refusal.js'
import { transaction } from '../../models/writing/write.js'
import { isRefusedWrite } from '../../stores/refused-write.js'
import { redirectToNext } from '../actions/after-write.js'
import { wantsJson } from '../actions/json.js'
import { renderPage } from '../actions/pages.js'
import { sentenceOf } from '../actions/reasons.js'
import { InvalidResourceController, MethodNotAllowed } from '../errors.js'
import type { Exchange } from '../exchange.js'
import { csvFile, type FileFormat, isFileFormat, sendFile, workbookFile } from '../lists/export.js'
import { exportColumn } from '../lists/export-columns.js'
import type { ResourceControllerOptions } from '../options.js'
import { Headers, matchedBy, type Target, targetsOf } from './columns.js'
import { ImportRun } from './import-run.js'
import { isReady, previewAsJson, previewForPage } from './preview.js'
import { importPackages, readFile } from './read-file.js'
import { openTable, type Table } from './table.js'
import { sheetOfObjects, uploadOf } from './upload.js'

// The action `import`: its page, its template, its preview and its write.

export function declareImport(
  definition: Definition,
  options: ResourceControllerOptions,
  place: Place,
): void {
  const target = place.targets.get('import')
  const fault = (message: string): Error => new InvalidResourceController(definition.name, message)
  if (options.actions?.import) throw fault('"import" in its actions has the name of another action.')
  if (!target || target.takesRecord)
    throw fault("its option import needs the route action('import', { on: 'collection' }).")
  importPackages()
  place.actions.set('import', {})
  target.isClosed = () => definition.isReadOnly
}

async function backPath({ visit, parent }: Exchange): Promise<string> {
  return returnPath(visit) ?? nearestPath(visit, parent)
}

async function showPage(exchange: Exchange, status: number, own: Partial<ImportLocals> = {}): Promise<void> {
  const pathOf = (template: FileFormat): string => currentPathWith(exchange.visit, { template })
  const locals = {
    ...own,
    templates: { xlsx: pathOf('xlsx'), csv: pathOf('csv') },
    back: await backPath(exchange),
  }
  // A preview holds the whole file.
  exchange.visit.reply.header('cache-control', 'no-store')
  return renderPage(exchange, 'import', locals, undefined, status)
}

/** So many rows of a template are formatted, so that Excel leaves the zeros of 007 alone. */
const templateRows = 1000

async function sendTemplate(
  exchange: Exchange,
  all: readonly Target[],
  format: FileFormat,
): Promise<FastifyReply> {
  const by = matchedBy(exchange)
  const targets = all.filter(
    ({ name, isImported, isWritable }) => isImported && (isWritable || by.length === 0 || by.includes(name)),
  )
  const columns = targets.map(({ name }) => exportColumn(exchange, name))
  const headers = [columns.map(({ header }) => ({ text: header }))]
  if (format === 'csv') return sendFile(exchange, format, csvFile([headers]))
  const blanks = targets.map(({ field }) => (holdsText(field) ? { type: String, format: '@' } : null))
  return sendFile(exchange, format, await workbookFile(headers, Array(templateRows).fill(blanks)))
}

/** Undoes the transaction of an import that has errors. */
class Undone extends Error {}

type Outcome = 'previewed' | 'changed' | 'refused' | 'imported'

/** The plan is made again with the records locked, and is carried out only if it is the one that was confirmed. */
async function write(exchange: Exchange, table: Table, run: ImportRun, confirmed: unknown): Promise<Outcome> {
  const undoFlashes = exchange.visit.checkpoint()
  let outcome: Outcome = 'refused'
  try {
    await transaction(exchange.definition, async () => {
      await run.plan(table.rows, true)
      if (String(confirmed) !== 'true' && (confirmed !== run.digest || !isReady(table, run)))
        outcome = 'changed'
      else if (isReady(table, run)) await run.write()
      if (outcome === 'changed' || !isReady(table, run)) throw new Undone()
    })
  } catch (error) {
    undoFlashes()
    // A deferred constraint fails at the commit, and does not say for which row.
    if (isRefusedWrite(error)) throw new Refusal('', 'refused', error.explanation)
    if (error instanceof Undone) return outcome
    throw error
  }
  await run.afterCommit()
  return 'imported'
}

async function answerUpload(
  exchange: Exchange,
  targets: readonly Target[],
  isJson: boolean,
): Promise<unknown> {
  const { request, visit, place, scope } = exchange
  const headers = new Headers(exchange, targets)
  const objects = isJson ? submittedValue(request.body, 'rows') : undefined
  const upload = objects === undefined ? await uploadOf(exchange) : undefined
  const sheets = upload ? await readFile(upload.bytes, headers.isName) : [sheetOfObjects(objects)]
  const table = await openTable(exchange, sheets, targets, headers)
  const columns = table.columns.flatMap(({ index, reader }) => (reader ? { index, reader } : []))
  let run = new ImportRun(exchange, columns)

  const confirmed = submittedValue(request.body, 'confirm')
  const isConfirmed = Boolean(confirmed) && confirmed !== 'false'
  let outcome: Outcome = 'previewed'
  try {
    const hasColumns = Object.keys(table.errors).length === 0
    if (hasColumns && isConfirmed) outcome = await write(exchange, table, run, confirmed)
    // A plan that has waited for another import's locks may have seen only a part of its rows.
    if (outcome === 'changed') run = new ImportRun(exchange, columns)
    if (hasColumns && (!isConfirmed || outcome === 'changed')) await run.plan(table.rows, false)
  } finally {
    // Steps have found each row's record there.
    scope.record = undefined
  }
  if (visit.hasReplied) return undefined

  const status = outcome === 'changed' ? 409 : isReady(table, run) ? 200 : 422
  if (!upload || isJson) {
    const imported = outcome === 'imported'
    const confirm = isReady(table, run) && !imported ? run.digest : undefined
    return visit.reply.code(status).send({ imported, confirm, ...previewAsJson(exchange, table, run) })
  }
  if (outcome === 'imported') {
    const counts = Object.entries(run.counts).map(([name, count]) => [
      name,
      count.toLocaleString(visit.language.tag),
    ])
    const notice = text(visit, place, 'flash_import', Object.fromEntries(counts))
    return redirectToNext(exchange, { path: await backPath(exchange), notice })
  }
  const alert =
    outcome === 'previewed'
      ? sentenceOf(exchange, table.errors)
      : text(visit, place, outcome === 'changed' ? 'import_stale' : 'import_refused')
  return showPage(exchange, status, {
    alert,
    preview: await previewForPage(exchange, upload, targets, table, run),
  })
}

export async function importSheet(exchange: Exchange): Promise<unknown> {
  const { visit, place } = exchange
  const targets = await targetsOf(exchange)
  const isGet = visit.method === 'GET' || visit.method === 'HEAD'
  const { template } = visit.query
  if (isGet && isFileFormat(template)) return sendTemplate(exchange, targets, template)
  const isJson = wantsJson(exchange)
  if (isGet && isJson) throw Object.assign(new MethodNotAllowed('import'), { headers: { allow: 'POST' } })
  if (isGet) return showPage(exchange, 200)
  try {
    return await answerUpload(exchange, targets, isJson)
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    const errors = error.errorsIn(visit.language.tag)
    if (isJson) return sendErrors(visit, error.statusCode, errors)
    const label = error.path === 'file' ? text(visit, place, 'import_file') : ''
    return showPage(exchange, error.statusCode, {
      alert: `${label} ${Object.values(messagesOf(visit, errors)).flat().join(' ')}`.trim(),
    })
  }
}
