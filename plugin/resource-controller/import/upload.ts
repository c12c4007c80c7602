import { promisify } from 'node:util'
import { deflate, inflate } from 'node:zlib'
import { fileSize } from '../../../views-runtime/edits/issue-error.js'
import { isSubmitted, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { OversizedUpload } from '../../../views-runtime/records/attachment.js'
import { carriedName } from '../../input/multipart-pairs.js'
import { Refusal } from '../../models/refusal.js'
import type { Exchange } from '../exchange.js'
import { type Cell, isBlank, limits, megabyte, notASpreadsheet, type Sheet, tooLarge } from './sheet.js'

// No browser fills a file control again, so the preview carries its file in a hidden field. The server keeps nothing,
// and any of its processes can take the next request.

export interface Upload {
  readonly name: string
  readonly bytes: Buffer
}

const maxBytes = limits.megabytes * megabyte

export async function carry({ name, bytes }: Upload): Promise<string> {
  return `${Buffer.from(name).toString('base64url')}.${(await promisify(deflate)(bytes)).toString('base64url')}`
}

/** The file that was chosen, or else the one that the preview has carried. */
export async function uploadOf({ request: { body }, visit }: Exchange): Promise<Upload> {
  const [file, carried] = [submittedValue(body, 'file'), submittedValue(body, carriedName)]
  const tooHeavy = (limit: number): Refusal =>
    new Refusal('file', 'file_too_large', undefined, { limit: fileSize(limit, visit.language.tag) })
  const sent = file || carried
  if (sent instanceof OversizedUpload) throw tooHeavy(Math.min(sent.limit, maxBytes))
  if (file instanceof File) {
    if (file.size > maxBytes) throw tooHeavy(maxBytes)
    return { name: file.name, bytes: Buffer.from(await file.arrayBuffer()) }
  }
  if (file || !carried) throw new Refusal('file', file ? 'not_a_file' : 'required')
  const [name = '', packed = ''] = (carried instanceof File ? await carried.text() : String(carried)).split(
    '.',
    2,
  )
  const bytes = await promisify(inflate)(Buffer.from(packed, 'base64url'), {
    maxOutputLength: maxBytes,
  }).catch(() => Promise.reject(notASpreadsheet()))
  return { name: Buffer.from(name, 'base64url').toString(), bytes }
}

/** A script's objects as a sheet. Their keys are the header, which is row 0. */
export function sheetOfObjects(objects: unknown): Sheet {
  if (!Array.isArray(objects) || !objects.every(isSubmitted)) throw new Refusal('rows', 'invalid')
  const keys = [...new Set(objects.flatMap(Object.keys))]
  if (keys.length > limits.columns || keys.length * objects.length > limits.cells) throw tooLarge()
  function cellOf(value: unknown): Cell {
    if (Array.isArray(value) && !value.some(isSubmitted)) return value.join(', ')
    return typeof value === 'object' && value !== null ? JSON.stringify(value) : (value as Cell)
  }
  const rows = objects.map((object, index) => ({
    number: index + 1,
    cells: keys.map((key) => cellOf(submittedValue(object, key))),
  }))
  return {
    name: '',
    rows: [{ number: 0, cells: keys }, ...rows.filter(({ cells }) => !cells.every(isBlank))],
  }
}
