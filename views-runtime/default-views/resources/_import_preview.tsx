import type { VNode } from 'preact'
import type { ViewProps } from '../../handle/view-handle.js'
import type { ImportLocals } from '../../lists/import-locals.js'

export default function Preview({
  r,
  preview,
}: ViewProps<object, Required<Pick<ImportLocals, 'preview'>>>): VNode {
  const { hidden, counts, errors, sheet, sheets, columns, fields } = preview
  const figures = counts && [
    { label: r.t('import_new'), count: counts.created },
    { label: r.t('import_changed'), count: counts.updated },
    { label: r.t('import_unchanged'), count: counts.unchanged },
    { label: r.t('import_invalid'), count: counts.invalid },
  ]
  return (
    <>
      {hidden.map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
      {figures && (
        <dl class="mr-import-counts">
          {figures.map(({ label, count }) => (
            <div class="mr-panel">
              <dt>{label}</dt>
              <dd>{count.toLocaleString(r.locale)}</dd>
            </div>
          ))}
        </dl>
      )}
      {errors.length > 0 && (
        <div class="mr-errors">
          <p class="mr-errors-title">{r.t('import_errors')}</p>
          <ul>
            {errors.map(({ row, message }) => (
              <li>
                {r.t('import_row', { row })}: {message}
              </li>
            ))}
            {counts && counts.invalid > errors.length && (
              <li>
                {r.t('value_more', { total: (counts.invalid - errors.length).toLocaleString(r.locale) })}
              </li>
            )}
          </ul>
        </div>
      )}
      {columns.map(
        ({ letter, header, question, format }) =>
          question && (
            <fieldset class="mr-field mr-panel mr-import-question">
              <legend class="mr-legend">
                {r.t('import_question', { text: question.text, column: header || letter })}
              </legend>
              <div class="mr-choices">
                {question.answers.map((answer) => (
                  <label class="mr-choice">
                    <input
                      class="mr-check"
                      type="radio"
                      name={`formats[${letter}]`}
                      value={answer.format}
                      checked={answer.format === format}
                    />
                    {answer.content}
                  </label>
                ))}
              </div>
            </fieldset>
          ),
      )}
      {sheets.length > 1 && (
        <div class="mr-field">
          <label class="mr-label" for="import_sheet">
            {r.t('import_sheet')}
          </label>
          <select class="mr-control" id="import_sheet" name="sheet">
            {sheets.map((name) => (
              <option value={name} selected={name === sheet}>
                {name}
              </option>
            ))}
          </select>
        </div>
      )}
      <div class="mr-panel mr-table mr-import-columns">
        <table>
          <thead>
            <tr>
              <th scope="col">{r.t('import_column')}</th>
              <th scope="col">{r.t('import_example')}</th>
              <th scope="col">{r.t('import_field')}</th>
            </tr>
          </thead>
          <tbody>
            {columns.map(({ letter, header, example, field }) => (
              <tr>
                <th scope="row">
                  <label for={`import_column_${letter}`}>
                    <small>{letter}</small> {header}
                  </label>
                </th>
                <td data-label={r.t('import_example')}>{example}</td>
                <td data-label={r.t('import_field')}>
                  <select class="mr-control" id={`import_column_${letter}`} name={`columns[${letter}]`}>
                    <option value="">{r.t('import_ignored')}</option>
                    {fields.map(({ name, label }) => (
                      <option value={name} selected={name === field}>
                        {label}
                      </option>
                    ))}
                  </select>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  )
}
