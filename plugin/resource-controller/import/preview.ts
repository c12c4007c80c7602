import type { ImportColumn, ImportPreview } from '../../../views-runtime/lists/import-locals.js'
import { fieldLabel } from '../../../views-runtime/texts/labels.js'
import { messagesOf } from '../../controllers/refusals.js'
import { carriedName } from '../../input/multipart-pairs.js'
import { sentenceOf } from '../actions/reasons.js'
import type { Exchange } from '../exchange.js'
import { hasValue, masked } from './column-reader.js'
import type { Target } from './columns.js'
import type { Plan } from './plan.js'
import { isBlank } from './sheet.js'
import type { Column, Table } from './table.js'
import { carry, type Upload } from './upload.js'

// What an import would do, or has done, for a script and for the page.

export function isReady({ errors }: Table, plan: Plan): boolean {
  return Object.keys(errors).length === 0 && plan.isReady
}

/** A question stays beside its answer, so that the answer can be changed. */
function questionOf({ reader, format }: Column, plan: Plan): ImportColumn['question'] {
  if (!reader?.question || (format === undefined && !plan.doubtful.has(reader))) return undefined
  const { text, answers } = reader.question
  return { text, answers: answers.map((answer) => ({ ...answer, content: answer.content() })) }
}

export function previewAsJson({ visit }: Exchange, table: Table, plan: Plan): object {
  const questions = table.columns.flatMap(({ reader, letter, header }) => {
    if (!reader?.question || !plan.doubtful.has(reader)) return []
    const formats = reader.question.answers.map(({ format, text }) => [format, text])
    return { column: letter, header, text: reader.question.text, formats: Object.fromEntries(formats) }
  })
  return {
    ...plan.counts,
    columns: table.columns.map(({ letter, header, reader }) => ({
      column: letter,
      header,
      field: reader?.target.name ?? null,
    })),
    questions,
    errors: messagesOf(visit, table.errors),
    rowErrors: plan.errors.map(({ row, errors }) => ({ row, errors: messagesOf(visit, errors) })),
    changes: plan.changes.map(({ row, name, fields }) => ({
      row,
      kind: name === undefined ? 'create' : 'update',
      fields: Object.fromEntries(
        fields.map(({ field, before, after }) => [field, { before: before?.text, after: after.text }]),
      ),
    })),
  }
}

function exampleOf({ rows }: Table, { index, reader }: Column): string {
  const cell = rows.find(({ cells }) => !isBlank(cells[index]))?.cells[index] ?? ''
  if (reader?.target.isSecret) return masked.text
  const reading = typeof cell === 'string' ? undefined : reader?.read(cell)
  if (reading && hasValue(reading)) return reader?.show(reading.value).text ?? ''
  return (cell instanceof Date ? String(cell.toJSON()).slice(0, 10) : String(cell)).slice(0, 60)
}

export async function previewForPage(
  exchange: Exchange,
  upload: Upload,
  targets: readonly Target[],
  table: Table,
  plan: Plan,
): Promise<ImportPreview> {
  const { visit, place } = exchange
  const isCounted = Object.keys(table.errors).length + plan.doubtful.size === 0
  return {
    fileName: upload.name,
    hidden: [
      [carriedName, await carry(upload)],
      ['_layout', table.layout],
    ],
    sheet: table.sheet,
    sheets: table.sheets,
    columns: table.columns.map((column) => ({
      letter: column.letter,
      header: column.header,
      example: exampleOf(table, column),
      field: column.reader?.target.name,
      question: questionOf(column, plan),
      format: column.format,
    })),
    fields: targets.filter(({ isImported }) => isImported),
    counts: isCounted ? plan.counts : undefined,
    errors: plan.errors.map(({ row, errors }) => ({ row, message: sentenceOf(exchange, errors) })),
    changes: (isCounted ? plan.changes : []).map(({ fields, ...change }) => ({
      ...change,
      fields: fields.map(({ field, before, after }) => ({
        label: fieldLabel(visit, place, field),
        before: before?.content(),
        after: after.content(),
      })),
    })),
    confirmation: isReady(table, plan) ? plan.digest : undefined,
  }
}
