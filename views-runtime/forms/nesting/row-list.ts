import { rowsIn } from '../../edits/shown/match-rows.js'
import { pathBelow } from '../../fields/error-path.js'
import { contentHtml, element, hiddenInput } from '../../rendering/elements.js'
import { text } from '../../texts/translate.js'
import { formClass } from '../class-names.js'
import { hasCode } from '../sections/error-index.js'
import { sectionsAround } from '../sections/form.js'
import { trackingOf } from '../sections/tracking.js'
import { keyField, type Nesting, nestedFields, nestedSection, opening } from './nesting.js'
import { blankRow, type FormRow, rowsOf } from './rows.js'

// The `data-mr-` attributes are what browser/script.ts goes by.

/** How many levels of one recursive association can be added before the form is saved. */
const newLevels = 3

export function renderRowList(nesting: Nesting, typed: unknown): string {
  const { outer, props, field, label, scope } = nesting
  const { min = field?.minLength ?? 0, max = field?.maxLength } = props
  const name = `${outer.name}[${props.name}]`
  const path = pathBelow(outer.path, props.name)
  const canGrow =
    sectionsAround(outer).filter(({ key, isNew }) => isNew && key === props.name).length < newLevels

  const errors = outer.form.errors?.get(path)
  const catchesUp = hasCode(errors, 'unknown_row') || hasCode(errors, 'conflict')
  const tracking = trackingOf(outer, props.name)
  const shownRows = tracking?.earlier?.lists.get(props.name)
  const { rows, count: shown } = rowsOf(
    rowsIn(scope.collection),
    typed,
    { ...nesting.rules, shownRows },
    catchesUp,
  )
  if (typed === undefined || shownRows !== undefined) tracking?.lists.set(props.name, shown)
  let count = rows.filter((row) => !row.isRemoved).length
  for (; canGrow && count < min; count++) rows.push(blankRow)

  const own = {
    class: formClass(outer.form.type, 'mr-rows'),
    'data-mr-rows': true,
    'data-mr-min': min || undefined,
    'data-mr-max': max,
  }
  // Without the empty value, a list whose last row was removed would count as not sent.
  let html = opening(nesting, 'fieldset', own, { path, label }) + hiddenInput(name, '')
  let number = 0
  for (const [index, row] of rows.entries()) {
    html += row.isRemoved
      ? removedRow(nesting, `${name}[${index}]`, row)
      : renderRow(nesting, row, String(index), `${label} ${++number}`, count <= min)
  }
  if (canGrow && props.add !== false) {
    html += rowTemplate(nesting) + rowButton(nesting, 'add', max !== undefined && count >= max)
  }
  return `${html}</fieldset>`
}

function renderRow(nesting: Nesting, row: FormRow, index: string, label: string, isAtMin: boolean): string {
  const section = nestedSection(nesting, row, label, index)
  const own = { class: formClass(section.form.type, 'mr-row'), 'data-mr-row': section.name }
  const start = opening(nesting, 'div', own, { path: section.path, label })
  const remove = nesting.props.remove === false ? '' : rowButton(nesting, 'remove', isAtMin)
  return `${start}${nestedFields(nesting, section, row)}${remove}</div>`
}

/** As the script leaves a removed row. */
function removedRow(nesting: Nesting, name: string, row: FormRow): string {
  if (row.key === undefined) return ''
  const fields = keyField(nesting, name, row) + hiddenInput(`${name}[_destroy]`, '1')
  return element('div', { 'data-mr-row': name, hidden: true }, fields)
}

/** The pattern for a new row. Each depth has its own placeholder, so that adding a row fills in only its index. */
function rowTemplate(nesting: Nesting): string {
  const index = `__row${sectionsAround(nesting.outer).length}__`
  return element(
    'template',
    { 'data-mr-index': index },
    renderRow(nesting, { ...blankRow, isWanted: true }, index, nesting.label, false),
  )
}

function rowButton({ outer, props, place }: Nesting, kind: 'add' | 'remove', disabled: boolean): string {
  const { scope, form } = outer
  scope.visit.needsScript = true
  const own = {
    type: 'button',
    class: formClass(form.type, `mr-${kind}-row`),
    [`data-mr-${kind}`]: true,
    disabled,
  }
  const given = props[kind] === true ? undefined : props[kind]
  return element('button', own, contentHtml(given ?? text(scope.visit, place, `button_${kind}_row`), scope))
}
