import { once } from 'node:events'
import { createRequire } from 'node:module'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js'
import { Unzip, UnzipInflate, zipSync } from 'fflate'
import { Refusal } from '../../models/refusal.js'
import { MissingImportPackages } from '../errors.js'
import {
  type Cell,
  headerIndex,
  isBlank,
  limits,
  maxTitleRows,
  megabyte,
  type NameTest,
  notASpreadsheet,
  type Sheet,
  type SheetRow,
  tooLarge,
} from './sheet.js'

// From a file's bytes to its sheets, within the limits.

const packages = ['chardet', 'papaparse', 'read-excel-file/node']

/** Gives the `require` that finds them. That happens at run time, so that a bundler does not look for what most apps lack. */
export function importPackages(): NodeJS.Require {
  try {
    const load = createRequire(import.meta.url ?? __filename)
    for (const name of packages) load.resolve(name)
    return load
  } catch {
    throw new MissingImportPackages()
  }
}

/** A file's name and type say little: people rename files, and Windows calls CSV an Excel type. */
export async function readFile(bytes: Buffer, isName: NameTest): Promise<Sheet[]> {
  const isZip = bytes.toString('latin1', 0, 4) === 'PK\x03\x04'
  return isZip ? readWorkbook(bytes) : [{ name: '', rows: readCsv(decode(bytes), isName) }]
}

/** On a short text, chardet's verdicts among the Latin code pages are noise, so it is only asked about Unicode. */
function decode(bytes: Buffer): string {
  const { analyse }: typeof import('chardet') = importPackages()('chardet')
  // It is slow, and ASCII tells it nothing.
  const start = Math.max(0, bytes.findIndex((byte) => byte > 127) - 32) & ~1
  const unicode = analyse(bytes.subarray(start, start + 32_768)).find(
    ({ name, confidence }) => /^UTF-(?:8|16)/.test(name) && confidence >= 80,
  )
  return legacyHookDecode(bytes, unicode?.name ?? 'windows-1252')
}

/** How PDF, HTML, XML, JSON and RTF begin. */
const otherText = /^\s*(?:%PDF-|<(?:[?!]|html|table)|[{[]\s*["{\\])/i

/** Papa Parse finds the separator from the first lines, so it is given the table without its title. */
function withoutTitle(text: string, isName: NameTest): { table: string; header: string; titleRows: number } {
  const lines = text.split('\n', maxTitleRows)
  const index = headerIndex(
    lines.map((line) => line.split(/[,;\t|]/, limits.columns)),
    isName,
  )
  let [start, end, titleRows, quotes] = [0, 0, 0, 0]
  for (const line of lines.slice(0, index)) {
    end += line.length + 1
    quotes += line.split('"').length - 1
    // A line break between quotation marks ends no row.
    if (quotes % 2 === 0) [start, titleRows] = [end, titleRows + 1]
  }
  return { table: text.slice(start), header: lines[index] ?? '', titleRows }
}

function readCsv(decoded: string, isName: NameTest): SheetRow[] {
  const { parse }: typeof import('papaparse') = importPackages()('papaparse')
  // About a tenth of a binary file is control characters. Text has a stray one at most.
  const start = decoded.slice(0, 4096)
  const controls = start.match(/(?![\t\r\n])\p{Cc}/gu)?.length ?? 0
  if (controls > 1 + start.length / 30 || otherText.test(start)) throw notASpreadsheet()
  // Excel neither shows nor counts a first line such as `sep=;`.
  const text = decoded.replace(/\r\n?/g, '\n').replace(/^"?sep=.*\n/i, '')
  const { table, header, titleRows } = withoutTitle(text, isName)

  const rows: SheetRow[] = []
  let [number, cursor, cellCount] = [titleRows, 0, 0]
  parse<string[]>(table, {
    delimitersToGuess: [',', ';', '\t', '|'].filter((separator) => header.includes(separator)),
    newline: '\n',
    skipEmptyLines: true,
    // The fast mode splits the whole text before it gives the first row.
    fastMode: false,
    step({ data: cells, errors, meta }) {
      while (table[cursor++] === '\n') number++
      cursor = meta.cursor
      number++
      cellCount += cells.length
      if (cells.length > limits.columns || cellCount > limits.cells || rows.length > limits.rows)
        throw tooLarge()
      if (!cells.every(isBlank))
        rows.push({ number, cells, isBroken: errors.some(({ type }) => type === 'Quotes') })
    },
  })
  return rows
}

/** Deflate packs a thousand bytes into one, so this much can become 16 MB before it is counted. */
const packedChunk = 16_384

/** A workbook's XML files. Their bytes are counted as they are unpacked, since the sizes that a zip file states may be false. */
async function unpack(bytes: Buffer): Promise<Map<string, Uint8Array[]>> {
  const files = new Map<string, Uint8Array[]>()
  let size = 0
  const zip = new Unzip((file) => {
    if (!/\.(?:xml|rels)$/.test(file.name)) return
    const chunks: Uint8Array[] = []
    files.set(file.name, chunks)
    file.ondata = (error, chunk) => {
      if (error) throw error
      chunks.push(chunk)
      size += chunk.length
      if (size > limits.unpackedMegabytes * megabyte || files.size > 5000) throw tooLarge()
    }
    file.start()
  })
  zip.register(UnzipInflate)
  for (let start = 0; start < bytes.length; start += packedChunk) {
    zip.push(bytes.subarray(start, start + packedChunk), start + packedChunk >= bytes.length)
    await nextTurn()
  }
  return files
}

/** The cells that read-excel-file would make for a sheet. It fills every gap, so one far cell could take all memory. */
function areaOf(xml: string): number {
  let [rows, columns] = [0, 1]
  for (const [tag, kind] of xml.matchAll(/<(?:[\w.-]+:)?(row|c)\s[^<>]*>/g)) {
    const [, letters = '', row = 0] = /\sr\s*=\s*["']([A-Z]*)([^"']*)/.exec(tag) ?? []
    if (kind === 'c' && tag.endsWith('/>')) continue
    rows = Math.max(rows, Number(row))
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    )
  }
  return rows * columns
}

/**
 * read-excel-file takes a formula that has failed, or has never been worked out, for an empty cell, which would clear
 * its field. It also misses the 1904 date system as LibreOffice spells it.
 */
function mended(xml: string): string {
  return xml
    .replace(/(<(?:\w+:)?c\s[^<>]*)\bt="e"/g, '$1t="str"')
    .replace(
      /<c (r="\w+")(?![^<>]*"str")[^<>]*><f\b[^<>]*(?:\/>|>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g,
      '<c $1 t="str"><v>#N/A</v></c>',
    )
    .replace(/(<(?:\w+:)?workbookPr\s[^<>]*date1904=)"true"/, '$1"1"')
}

/** The library does not pause while it parses, so it gets a thread of its own. */
const workerSource = `
  const { parentPort, workerData: { library, zip } } = require('node:worker_threads')
  require(library)(Buffer.from(zip.buffer), { trim: false }).then((sheets) => parentPort.postMessage(sheets))
`

async function parseWorkbook(zip: Uint8Array): Promise<{ sheet: string; data: Cell[][] }[]> {
  const worker = new Worker(workerSource, {
    eval: true,
    execArgv: [],
    workerData: { library: importPackages().resolve('read-excel-file/node'), zip },
    transferList: [zip.buffer as ArrayBuffer],
    resourceLimits: { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 8 },
  })
  const [sheets] = await once(worker, 'message').finally(() => worker.terminate())
  return sheets
}

async function readWorkbook(bytes: Buffer): Promise<Sheet[]> {
  try {
    const files: Record<string, Uint8Array> = {}
    let area = 0
    for (const [name, chunks] of await unpack(bytes)) {
      const xml = Buffer.concat(chunks.splice(0)).toString('latin1')
      area += xml.includes('sheetData') ? areaOf(xml) : 0
      if (!(area <= limits.cells)) throw tooLarge()
      await nextTurn()
      files[name] = Buffer.from(mended(xml), 'latin1')
    }
    return (await parseWorkbook(zipSync(files, { level: 0 }))).map(({ sheet, data }) => ({
      name: sheet,
      rows: data.flatMap((cells, index) => (cells.every(isBlank) ? [] : { number: index + 1, cells })),
    }))
  } catch (error) {
    throw error instanceof Refusal ? error : notASpreadsheet()
  }
}
