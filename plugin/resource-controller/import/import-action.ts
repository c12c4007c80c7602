import type { FastifyReply } from 'fastify'
import type { Place } from '../../../views-runtime/core/place.js'
import { holdsText } from '../../../views-runtime/fields/types/registry.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import type { ImportLocals } from '../../../views-runtime/lists/import-locals.js'
import { currentPathWith } from '../../../views-runtime/paths/current-path.js'
import { text } from '../../../views-runtime/texts/translate.js'
import { messagesOf, sendErrors } from '../../controllers/refusals.js'
import type { Definition } from '../../models/definition.js'
import { Refusal } from '../../models/refusal.js'
import { backPath, redirectToNext } from '../actions/after-write.js'
import { wantsJson } from '../actions/json.js'
import { renderPage } from '../actions/pages.js'
import { sentenceOf } from '../actions/reasons.js'
import { InvalidResourceController, MethodNotAllowed } from '../errors.js'
import type { Exchange } from '../exchange.js'
import { csvFile, type FileFormat, isFileFormat, sendFile, workbookFile } from '../lists/export.js'
import { exportColumn } from '../lists/export-columns.js'
import type { ResourceControllerOptions } from '../options.js'
import { Headers, matchedBy, type Target, targetsOf } from './columns.js'
import { Plan } from './plan.js'
import { isReady, previewAsJson, previewForPage } from './preview.js'
import { importPackages, readFile } from './read-file.js'
import { Records } from './records.js'
import { openTable } from './table.js'
import { sheetOfObjects, uploadOf } from './upload.js'
import { type Result, writeRows } from './write.js'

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

async function answerUpload(
  exchange: Exchange,
  targets: readonly Target[],
  isJson: boolean,
): Promise<unknown> {
  const { request, visit, place } = exchange
  const headers = new Headers(exchange, targets)
  const objects = isJson ? submittedValue(request.body, 'rows') : undefined
  const upload = objects === undefined ? await uploadOf(exchange) : undefined
  const sheets = upload ? await readFile(upload.bytes, headers.isName) : [sheetOfObjects(objects)]
  const table = await openTable(exchange, sheets, targets, headers)
  const records = await Records.open(
    exchange,
    table.columns.flatMap(({ reader }) => reader ?? []),
  )

  const hasColumns = Object.keys(table.errors).length === 0
  const confirmed = String(submittedValue(request.body, 'confirm') || false)
  const { outcome, plan }: Result =
    hasColumns && confirmed !== 'false'
      ? await writeRows(records, table.rows, confirmed === 'true' ? undefined : confirmed)
      : { outcome: 'previewed', plan: await Plan.of(records, hasColumns ? table.rows : []) }
  if (visit.hasReplied) return undefined

  const status = outcome === 'stale' ? 409 : isReady(table, plan) ? 200 : 422
  if (!upload || isJson) {
    const imported = outcome === 'imported'
    const confirm = isReady(table, plan) && !imported ? plan.digest : undefined
    return visit.reply.code(status).send({ imported, confirm, ...previewAsJson(exchange, table, plan) })
  }
  if (outcome === 'imported') {
    const counts = Object.entries(plan.counts).map(([name, count]) => [
      name,
      count.toLocaleString(visit.language.tag),
    ])
    const notice = text(visit, place, 'flash_import', Object.fromEntries(counts))
    return redirectToNext(exchange, { path: await backPath(exchange), notice })
  }
  const alert =
    outcome === 'previewed'
      ? sentenceOf(exchange, table.errors)
      : text(visit, place, outcome === 'stale' ? 'import_stale' : 'import_refused')
  return showPage(exchange, status, {
    alert,
    preview: await previewForPage(exchange, upload, targets, table, plan),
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
