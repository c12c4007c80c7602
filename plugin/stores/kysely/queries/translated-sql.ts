import { currentLanguages, unnamed } from '../../languages.js'
import { literal, type Sql } from '../sql/fragment.js'
import { referenceTo, type Table } from '../tables/table.js'
import { type Column, isTranslated } from '../values/column.js'

/** A column as filters and sorts see it. Of a translated one, that is the text which the reader is shown. */
export function comparedAs(table: Table, column: Column): [Sql, Column] {
  const reference = referenceTo(table, column)
  if (!isTranslated(column)) return [reference, column]
  const { all, wanted } = currentLanguages()
  const tags = (all[0] === unnamed ? ['en'] : wanted).map((tag) => literal(tag))
  const text: Column = {
    ...column,
    storage: 'text',
    sqlType: 'text',
    field: undefined,
    nullable: true,
    sortable: true,
    maxLength: undefined,
  }
  return [table.dialect.translated(reference, column, tags), text]
}
