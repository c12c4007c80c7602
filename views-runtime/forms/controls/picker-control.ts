import { findPrefix, foundPrefix, linksPrefix, searchedIn } from '../../edits/sent-choices.js'
import { submittedValue } from '../../fields/values/submitted.js'
import { keyOf } from '../../records/key.js'
import { attributes, element, hiddenInput } from '../../rendering/elements.js'
import { escapeHtml } from '../../rendering/html.js'
import { text } from '../../texts/translate.js'
import { fieldClass, formClass } from '../class-names.js'
import { describerOf, distinctLabels, type LinkPage, type Picker } from '../collections.js'
import { choiceGroup, select } from './choice-controls.js'
import { type ControlState, valueText } from './control-state.js'

function say({ section }: ControlState, key: string, values?: Record<string, unknown>): string {
  return text(section.scope.visit, section.place, key, values)
}

function classOf(input: ControlState, name: Parameters<typeof fieldClass>[1]): string {
  return fieldClass(input.section.form.type, name, input)
}

function numberText({ section }: ControlState, number: number): string {
  return number.toLocaleString(section.scope.visit.language.tag)
}

function statusText(input: ControlState, { matches }: Picker, sought: string | undefined): string {
  const found = matches.get(sought ?? '')
  if (!found) return say(input, 'picker_hint')
  const { choices, total } = found
  if (total === 0) return say(input, 'index_no_match')
  const more =
    total > choices.length
      ? say(input, 'picker_more', { shown: choices.length, total: numberText(input, total) })
      : ''
  return `${more} ${say(input, 'picker_matches', { text: sought })}`.trim()
}

/**
 * A search box, with a select or checkboxes for what is chosen and what was found. Text that is left in the box is sent,
 * and the server looks it up. The browser script makes a combobox of the two.
 */
export function pickerControl(input: ControlState, picker: Picker, adding?: Adding): string {
  const { section, plan, id, isList, describedBy } = input
  picker.isShown = true
  section.scope.visit.needsScript = true

  const sought = searchedIn(section.typed, plan.name)
  const box = attributes({
    type: 'search',
    id: isList ? id : `${id}-search`,
    name: `${section.name}[${findPrefix}${plan.name}]`,
    value: sought,
    class: classOf(input, 'mr-control'),
    autocomplete: 'off',
    autofocus: adding?.hasFocus,
    placeholder: plan.placeholder ?? say(input, adding ? 'button_add_row' : 'button_search'),
    'aria-label': adding
      ? `${say(input, 'button_add_row')}: ${plan.label}`
      : say(input, 'picker_label', { label: plan.label }),
    'aria-describedby': `${describedBy ?? ''} ${id}-picker`.trim(),
    'aria-invalid': input.invalid ? 'true' : undefined,
    'aria-required': input.required && !isList ? 'true' : undefined,
  })
  const own = {
    class: 'mr-picker',
    'data-mr-picker': picker.url,
    'data-mr-none': say(input, 'index_no_match'),
    'data-mr-more': say(input, 'picker_more', { shown: '{shown}', total: '{total}' }),
    'data-mr-failed': say(input, 'picker_failed'),
    'data-mr-name': isList ? `${input.name}[]` : undefined,
    'data-mr-classes': isList ? `${classOf(input, 'mr-choice')}|${classOf(input, 'mr-check')}` : undefined,
  }
  // A browser must let a search through while nothing is chosen. After Back it must not restore a choice behind the box.
  const choices = isList
    ? choiceGroup({ ...input, id: `${id}-chosen` })
    : select({
        ...input,
        required: false,
        isRequiredByView: false,
        blank: input.blank || true,
        passed: { ...input.passed, autocomplete: 'off' },
      })
  const status = element(
    'p',
    { id: `${id}-picker`, class: classOf(input, 'mr-hint'), role: 'status' },
    escapeHtml(statusText(input, picker, sought)),
  )
  const found = sought === undefined ? '' : hiddenInput(`${section.name}[${foundPrefix}${plan.name}]`, sought)
  return element('div', own, `<input${box}/>${found}${status}${choices}${adding?.button ?? ''}`)
}

/** What a picker has that adds to a paged list. */
interface Adding {
  /** Looks the text up without saving, where no script does. */
  readonly button: string
  readonly hasFocus: boolean
}

/**
 * A many-to-many that is too long to list: a picker that adds, and one page of its records, each with a box to remove it.
 * Its buttons send the form, which comes back unsaved with all that was typed.
 */
export function pagedLinksControl(input: ControlState, picker: Picker, links: LinkPage): string {
  const { section, plan, id, collection } = input
  const { records, removed, total, page, lastPage } = links
  const name = `${section.name}[${linksPrefix}${plan.name}]`
  const sent = submittedValue(section.typed, linksPrefix + plan.name)
  const pressed = submittedValue(sent, 'go')
  const all = [...records, ...removed]
  const labels = distinctLabels(section.scope.visit, all, describerOf(collection))
  const isFixed = Boolean(input.passed?.disabled)
  const remove = say(input, 'button_remove_row')

  const rows = all.map((record, index) => {
    const value = valueText(input, record)
    const box = attributes({
      type: 'checkbox',
      name: `${name}[remove][]`,
      value,
      // After Back, a browser would restore a tick by its position, where another record may stand by then.
      autocomplete: 'off',
      checked: input.linkChanges?.removed.includes(value),
      class: classOf(input, 'mr-check'),
      'aria-label': `${remove}: ${labels[index]}`,
    })
    const tick = isFixed
      ? ''
      : element('label', { class: classOf(input, 'mr-choice') }, `<input${box}/> ${escapeHtml(remove)}`)
    return `<li><span>${escapeHtml(labels[index] as string)}</span>${tick}</li>`
  })
  function button(go: string, key: string, disabled = false, autofocus = go === pressed): string {
    const own = {
      type: 'submit',
      name: `${name}[go]`,
      value: go,
      class: formClass(section.form.type, 'mr-add-row'),
      disabled,
      autofocus,
      formnovalidate: true,
      // Turbo takes no page in answer to a form, unless it has errors.
      'data-turbo': 'false',
    }
    return element('button', own, escapeHtml(say(input, key)))
  }
  const hint = (content: string): string =>
    element('p', { class: classOf(input, 'mr-hint') }, escapeHtml(content))
  const list = (items: readonly string[], label: string): string =>
    items.length === 0 ? '' : element('ul', { 'aria-label': label }, items.join(''))
  const bar = (content: string): string => `<div class="mr-links-bar">${content}</div>`

  const search = attributes({
    type: 'search',
    id: `${id}-find`,
    name: `${name}[find]`,
    value: links.text,
    class: classOf(input, 'mr-control'),
    placeholder: say(input, 'links_search'),
    'aria-label': `${say(input, 'links_search')}: ${plan.label}`,
  })
  const [isFirst, isLast] = [page === 1, page === lastPage]
  const isTurned = pressed === 'previous' || pressed === 'next'
  const focusesNext = isTurned && !isLast && (pressed === 'next' || isFirst)
  const count = say(input, 'index_total', { count: total })
  const position = `${count} · ${say(input, 'pagination_page', { page })} / ${numberText(input, lastPage)}`
  const adding = { button: button('add', 'button_add_row', false, false), hasFocus: pressed === 'add' }
  const parts = [
    // Enter in a text box presses a form's first button, which must not be one that turns the page.
    `<button${attributes({ type: 'submit', name: `${name}[enter]`, value: '1', hidden: true, 'data-turbo': 'false' })}></button>`,
    hiddenInput(`${name}[owner]`, keyOf(section.object)),
    hiddenInput(`${name}[page]`, page),
    hiddenInput(`${name}[found]`, links.text),
    isFixed ? '' : pickerControl({ ...input, name: `${name}[add]` }, picker, adding),
    bar(`<input${search}/>${button('find', 'button_search')}`),
    total === 0 ? hint(say(input, 'index_no_match')) : list(rows.slice(0, records.length), plan.label),
    bar(
      button('previous', 'pagination_previous', isFirst, isTurned && !focusesNext) +
        hint(position) +
        button('next', 'pagination_next', isLast, focusesNext),
    ),
    removed.length === 0 ? '' : hint(say(input, 'links_removed')),
    list(rows.slice(records.length), say(input, 'links_removed')),
    isFixed ? '' : hint(say(input, 'links_hint')),
  ]
  return `<div class="mr-links">${parts.join('')}</div>`
}
