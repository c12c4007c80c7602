import { sep } from 'node:path'
import { shown } from '../../app/app-files.js'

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

/** Rows as lines of text, with their cells aligned. */
export function columns(rows: readonly (readonly string[])[], indent = ''): string {
  const widths: number[] = []
  for (const row of rows) {
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, cell.length)
  }
  const lines = rows.map((row) => row.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join('  '))
  return lines.map((line) => (indent + line).trimEnd()).join('\n')
}

export interface Finding extends Location {
  readonly severity: 'error' | 'warning'
  readonly message: string
}

export function errorAt({ file, line }: Location, message: string): Finding {
  return { file, line, severity: 'error', message }
}

export function warningAt({ file, line }: Location, message: string): Finding {
  return { file, line, severity: 'warning', message }
}
