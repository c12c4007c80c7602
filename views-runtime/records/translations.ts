import { type Field, unknownField } from '../fields/field.js'

/** The languages that translated fields are read and written in. */
export interface Languages {
  /** The app's, the default one first. */
  readonly all: readonly [string, ...string[]]
  /** Where a reader's text comes from: their own language first, and the default one last. */
  readonly wanted: readonly [string, ...string[]]
}

/** A translated field's texts by language stand under this name: in a record, in a form and in JSON. */
export function translationsName(field: string): string {
  return `${field}_translations`
}

const known = new WeakMap<Field, WeakMap<Languages['all'], Field>>()

/** The texts as an object, of which only the default language's must be filled as the field must. */
export function translationsField(text: Field, { all }: Languages): Field {
  const other: Field = { ...text, optional: true, nullable: true, default: undefined }
  const byLanguages = known.get(text) ?? new WeakMap<Languages['all'], Field>()
  const field = byLanguages.get(all) ?? {
    ...unknownField,
    type: 'object',
    optional: false,
    fields: new Map(all.map((tag, index) => [tag, index === 0 ? text : other])),
  }
  known.set(text, byLanguages.set(all, field))
  return field
}
