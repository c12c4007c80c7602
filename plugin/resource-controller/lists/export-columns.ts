import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Visit } from '../../../views-runtime/core/scope.js'
import { columnLabel, nameColumn } from '../../../views-runtime/display/columns.js'
import { fileTextOf } from '../../../views-runtime/display/file-text.js'
import { type Field, isJson, unknownField } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import type { FieldValue } from '../../../views-runtime/fields/types/field-type.js'
import { fieldTypeOf } from '../../../views-runtime/fields/types/registry.js'
import { zoneFor } from '../../../views-runtime/fields/values/dates.js'
import { isAttachment } from '../../../views-runtime/records/attachment.js'
import { keyText } from '../../../views-runtime/records/key.js'
import {
  associationThrough,
  fieldOf,
  holdsMany,
  readFieldPath,
  withColumnType,
} from '../../../views-runtime/records/model.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import { recordLabel } from '../../../views-runtime/texts/labels.js'
import { text } from '../../../views-runtime/texts/translate.js'
import { wholeName } from '../../models/defining/display-name.js'
import { publicValue } from '../../models/defining/public-values.js'
import { type Definition, definitionOf } from '../../models/definition.js'
import { recordsInBatches } from '../../models/reading/batches.js'
import { loadAssociations, loadForSchema } from '../../models/reading/load-associations.js'
import { columnsToRead, knownFacts, tableFacts } from '../../models/table-facts.js'
import { readingAsView } from '../../requests/preload.js'
import type { Row } from '../../stores/store.js'
import { type Exchange, settingOf } from '../exchange.js'
import { type Listing, openColumns } from './listing.js'

export interface ExportCell {
  readonly text: string
  /** Set where the text is one number, or one date with or without a time. */
  readonly kind?: 'number' | 'date'
}

export interface ExportColumn {
  readonly header: string
  /** The associations that it reads, as `include` names them. */
  readonly include?: string
  /** Whether it reads a list of records. */
  readonly isList?: boolean
  /** Whether it is written as JSON. */
  readonly isStructure?: boolean
  cell(record: Row): ExportCell
}

/** Unlike on a page, it is not cut. */
export function wholeLabel(visit: Visit, record: Row): string {
  const label = recordLabel(visit, record)
  const isCut = label.endsWith('…') && label === String(record)
  return isCut ? wholeName(definitionOf(record) as Definition, record) : label
}

/** The value at a field path, with numbers and timestamps as a spreadsheet reads them. A key is never a record's name. */
export function exportColumn(
  { visit, place, definition }: Pick<Exchange, 'place' | 'definition'> & { visit: Visit },
  column: string,
): ExportColumn {
  const label = columnLabel(visit, place, column)
  if (column === nameColumn) return { header: label, cell: (record) => ({ text: wholeLabel(visit, record) }) }
  const { via, end, name } = readFieldPath(definition, column)
  const steps = (end === 'column' ? via : via.slice(0, -1)).filter((step) => column.includes(`${step.name}.`))
  const owner = steps.at(-1)?.target ?? definition
  const own = steps.length > 0 ? name : column
  const field: Field = fieldOf(owner, own) ?? unknownField
  const isKey = definition.key.includes(column)
  const referred = associationThrough(owner, own)
  const chosen = isKey ? undefined : referred
  const loaded = chosen ? [...steps, chosen] : end === 'count' ? steps : via
  // Nested rows and JSON stay in one piece.
  const isStructure = isJson(field) || (field.items ?? field).type === 'object'
  const ownPlace = steps.length > 0 ? visit.site.place(owner.name, place.context) : place
  const timeZone = zoneFor(own, withColumnType(owner, own, field), visit.timeZone)
  const isTimestamp =
    (field.type === 'unknown' ? knownFacts(owner)?.columns.get(own) : field.type) === 'datetime'
  const cells = fileTextOf(visit, ownPlace, own, isTimestamp ? { ...field, type: 'datetime' } : field)

  function written(value: unknown): string {
    if (value instanceof Uint8Array) return isKey ? keyText(value) : text(visit, ownPlace, 'value_file')
    if (isAttachment(value)) return value.name
    if (!isStructure && definitionOf(value)) return wholeLabel(visit, value as Row)
    if (typeof value !== 'object' || value instanceof Date) return cells.write(value as FieldValue)
    return JSON.stringify(publicValue(value, field, visit.openFields), (key, each) =>
      isPassword(key) ? undefined : typeof each === 'bigint' ? String(each) : each,
    )
  }

  function cell(record: Row): ExportCell {
    const holders = steps.reduce(
      (rows, step) => rows.flatMap((row) => (row[step.name] ?? []) as Row[]),
      [record],
    )
    const values = holders.flatMap((row) => {
      const value = (chosen && owner.peek(row, chosen.name)) ?? row[own] ?? []
      return isStructure && Array.isArray(value) && value.length > 0 ? [value] : value
    })
    const joined = values.map(written).join(', ')
    const isNumber =
      values.length === 1 &&
      (typeof values[0] !== 'string' || fieldTypeOf(field).isNumeric) &&
      /^-?[\d.]+(?:e[+-]?\d+)?$/.test(joined)
    const isDate =
      (isTimestamp || field.type === 'date' || values[0] instanceof Date) &&
      /^\d{4}-\d\d-\d\d(?: [\d:]{8})?$/.test(joined)
    return { text: joined, kind: isNumber ? 'number' : isDate ? 'date' : undefined }
  }

  const isZoned = isTimestamp && field.format !== 'local-date-time'
  return {
    // The label of a foreign key is that of its association, which has a column of its own.
    header: isKey && referred ? column : isZoned ? `${label} (${timeZone})` : label,
    include: loaded.map((step) => step.name).join('.') || undefined,
    isList: loaded.some(holdsMany),
    isStructure,
    cell,
  }
}

/** The key, every field but those of bytes, and what else the table is told to show. */
async function allPaths(exchange: Exchange, { columns }: Listing): Promise<string[]> {
  const { definition, options, visit } = exchange
  const { bulky } = await tableFacts(definition)
  const isRead = (name: string): boolean =>
    definition.hasColumn(name) ||
    readFieldPath(definition, name).via.length > 0 ||
    definition.options.afterLoad !== undefined
  const fields = [...definition.fields.keys()].filter((name) => isRead(name) && !bulky.includes(name))
  const shown = options.columns ? columns.filter((column) => column !== nameColumn) : []
  // `author_id` and `author` both stand for the author's name.
  const named = (path: string): string => associationThrough(definition, path)?.name ?? path
  const byName = new Map<string, string>()
  for (const path of [...definition.key, ...fields, ...definition.computed.keys(), ...shown])
    if (!byName.has(named(path))) byName.set(named(path), definition.key.includes(path) ? named(path) : path)
  const paths = new Set([...definition.key, ...byName.values()])
  return [...paths].filter((path) => isOpen(visit.openFields, definition, path))
}

function leadsToPassword(definition: Definition, path: string): boolean {
  const { via, end, name } = readFieldPath(definition, path)
  return end === 'column' && isPassword(name, fieldOf(via.at(-1)?.target ?? definition, name))
}

async function exportedPaths(exchange: Exchange, listing: Listing): Promise<string[]> {
  const setting = await settingOf(exchange, 'csv')
  const paths =
    typeof setting === 'object'
      ? await openColumns(exchange, setting.columns)
      : await allPaths(exchange, listing)
  return paths.filter((path) => !leadsToPassword(exchange.definition, path))
}

const batchSize = 500
/** Each record may bring a long list along. */
const batchSizeWithLists = 100

/** The rows of a list's file, a batch at a time. The headers wait for the first batch, so that a failure is still an error page. */
export async function* exportedRows(exchange: Exchange, listing: Listing): AsyncGenerator<ExportCell[][]> {
  const { definition, options, visit } = exchange
  const { access } = visit
  const paths = await exportedPaths(exchange, listing)
  const columns = paths.map((path) => exportColumn(exchange, path))
  const include = columns.flatMap((column) => column.include ?? [])
  const hasNestedRows = paths.some((path) => definition.fields.has(path) && definition.associations.has(path))
  // Bytes can be left unread where a name that needs them has them loaded.
  const isBrief = visit.server.app.options.autoPreload !== false
  const shown = isBrief ? paths.map((path) => readFieldPath(definition, path).name) : undefined
  const batches = recordsInBatches(listing.rows, {
    sorts: listing.sorts,
    only: isBrief ? await columnsToRead(definition, paths) : undefined,
    size: columns.some(({ isList }) => isList) ? batchSizeWithLists : batchSize,
  })
  const headers: ExportCell[][] = [columns.map(({ header }) => ({ text: header }))]
  for await (const records of batches) {
    await loadAssociations(access, definition, records, options.include)
    if (hasNestedRows) await loadForSchema(access, definition, records)
    await loadAssociations(access, definition, records, include, shown)
    const cells = (): ExportCell[][] => records.map((record) => columns.map(({ cell }) => cell(record)))
    yield [...headers.splice(0), ...(await readingAsView(visit, exportedRows, { records }, cells))]
    // SQLite answers without ever letting another request in.
    await nextTurn()
  }
  if (headers.length > 0) yield headers
}
