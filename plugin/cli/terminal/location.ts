import { sep } from 'node:path'
import { shown } from '../../app/loading/app-files.js'

export interface Location {
  /** An absolute path. */
  readonly file: string
  readonly line: number
}

/** `app/views/books/show.tsx` */
export function showFile(file: string): string {
  return shown(file).replaceAll(sep, '/')
}

/** `app/views/books/show.tsx:12`, which editors and terminals can follow. */
export function showLocation({ file, line }: Location): string {
  return `${showFile(file)}:${line}`
}

export function byLocation(a: Location, b: Location): number {
  return a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1
}
