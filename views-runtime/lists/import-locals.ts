import type { ComponentChildren } from 'preact'

export interface ImportColumn {
  /** A, B, ... The form sends the choices for it as `columns[A]` and `formats[A]`. */
  readonly letter: string
  readonly header: string
  /** Its first value. */
  readonly example: string
  /** Undefined where it is not imported. */
  readonly field?: string
  /** Set where its values can be read in several ways: one of them, and what each format makes of it. */
  readonly question?: {
    readonly text: string
    readonly answers: readonly { readonly format: string; readonly content: ComponentChildren }[]
  }
  /** The answer that has been given. */
  readonly format?: string
}

export interface ImportPreview {
  readonly fileName: string
  /** What the form must send again, as names and values. */
  readonly hidden: readonly (readonly [string, string])[]
  readonly sheet: string
  readonly sheets: readonly string[]
  readonly columns: readonly ImportColumn[]
  /** What a column can be assigned to. */
  readonly fields: readonly { readonly name: string; readonly label: string }[]
  /** Undefined while a question is open, or the columns are wrong. */
  readonly counts?: Readonly<Record<'created' | 'updated' | 'unchanged' | 'invalid', number>>
  /** The first rows that have errors. */
  readonly errors: readonly { readonly row: number; readonly message: string }[]
  /** The first rows that are new or changed. A new one has no name. */
  readonly changes: readonly {
    readonly row: number
    readonly name?: string
    readonly fields: readonly {
      readonly label: string
      readonly before?: ComponentChildren
      readonly after: ComponentChildren
    }[]
  }[]
  /** What the form sends as `confirm` to import exactly this. Undefined where it cannot be imported. */
  readonly confirmation?: string
}

/** What the page `import` gets. */
export interface ImportLocals {
  readonly parent?: object
  readonly templates: Readonly<Record<'xlsx' | 'csv', string>>
  readonly back: string
  /** What is wrong with the file or its columns, or why nothing was imported. */
  readonly alert?: string
  /** Undefined until a file has been read. */
  readonly preview?: ImportPreview
}
