// Served to browsers as it is, so it imports nothing. All listeners sit on the window: they outlast the pages
// that Turbo swaps in, and those that capture run before Turbo's.

/**
 * How long a second submit is blocked. A download leaves the page in place and fires no event, so the block has to
 * expire. That of a save lasts until the page is left, in browsers that say when the user has stopped a request.
 */
const guardMilliseconds = 10_000

const submitting = new Map<HTMLFormElement, () => void>()
let lastRowIndex = 0

function cancel(event: Event): void {
  event.preventDefault()
  event.stopImmediatePropagation()
}

function clicked(event: Event, selector: string): HTMLElement | null {
  return event.target instanceof Element ? event.target.closest<HTMLElement>(selector) : null
}

function askFirst(event: Event): void {
  const element = clicked(event, ':is(a, button, input)[data-confirm]')
  if (!element) return
  const { form } = element as HTMLButtonElement
  if ((form && submitting.has(form)) || !confirm(element.dataset.confirm)) cancel(event)
}

function guard(form: HTMLFormElement, submitter: HTMLElement | null | undefined): void {
  // A control named `method` or `target` hides the form's property of that name.
  const setting = (name: string): string =>
    submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? ''
  if (setting('method').toLowerCase() !== 'post' || !['', '_self'].includes(setting('target'))) return
  release(form)
  // Not `disabled`, which would keep the button's name and value out of the request.
  submitter?.setAttribute('aria-disabled', 'true')
  const lasts = 'navigation' in window && form.querySelector('[data-mr-save]')
  const timer = lasts ? undefined : setTimeout(() => release(form), guardMilliseconds)
  submitting.set(form, () => {
    clearTimeout(timer)
    submitter?.removeAttribute('aria-disabled')
  })
}

function release(form: HTMLFormElement): void {
  submitting.get(form)?.()
  submitting.delete(form)
}

function releaseAll(): void {
  for (const form of submitting.keys()) release(form)
}

/** The elements that belong to this list of rows, and not to one nested in it. */
function partsOf<Part extends HTMLElement>(list: HTMLElement, selector: string): Part[] {
  return [...list.querySelectorAll<Part>(selector)].filter((part) => part.closest('[data-mr-rows]') === list)
}

function updateButtons(list: HTMLElement): void {
  const count = partsOf(list, '[data-mr-row]:not([hidden])').length
  const { mrMin = 0, mrMax = Infinity } = list.dataset
  for (const add of partsOf<HTMLButtonElement>(list, '[data-mr-add]')) add.disabled = count >= Number(mrMax)
  for (const remove of partsOf<HTMLButtonElement>(list, '[data-mr-remove]'))
    remove.disabled = count <= Number(mrMin)
}

function fillInIndex(fragment: DocumentFragment, placeholder: string, index: string): void {
  for (const element of fragment.querySelectorAll('*')) {
    for (const attribute of element.attributes) {
      if (attribute.name !== 'value' && attribute.value.includes(placeholder)) {
        attribute.value = attribute.value.replaceAll(placeholder, index)
      }
    }
    if (element instanceof HTMLTemplateElement) fillInIndex(element.content, placeholder, index)
  }
}

function addRow(list: HTMLElement): void {
  const [template] = partsOf<HTMLTemplateElement>(list, 'template[data-mr-index]')
  if (!template) return
  const fragment = document.importNode(template.content, true)
  const row = fragment.querySelector('[data-mr-row]')
  lastRowIndex = Math.max(lastRowIndex + 1, Date.now())
  fillInIndex(fragment, template.dataset.mrIndex as string, String(lastRowIndex))
  template.before(fragment)
  updateButtons(list)
  row?.querySelector<HTMLElement>('input:not([type=hidden]), select, textarea')?.focus()
  row?.dispatchEvent(new Event('mr:row-added', { bubbles: true }))
}

/** A saved row leaves its key, what it showed and `_destroy` behind, and no control that could block the submit. */
function removeRow(list: HTMLElement, row: HTMLElement): void {
  const name = row.dataset.mrRow
  const inputs = [...row.querySelectorAll('input')]
  const named = (field: string): HTMLInputElement | undefined =>
    inputs.find((input) => input.name === `${name}[${field}]`)
  const key = named('_key') ?? named('id')
  const shown = named('_shown')
  if (key?.value || shown?.value.startsWith('1 =')) {
    const destroy = document.createElement('input')
    Object.assign(destroy, { type: 'hidden', name: `${name}[_destroy]`, value: '1' })
    row.replaceChildren(...[key, shown].filter((input) => input !== undefined), destroy)
    row.removeAttribute('class')
    row.hidden = true
  } else {
    row.remove()
  }
  updateButtons(list)
  partsOf(list, '[data-mr-add]')[0]?.focus()
  list.dispatchEvent(new Event('mr:row-removed', { bubbles: true }))
}

function changeRows(event: Event): void {
  const button = clicked(event, '[data-mr-add], [data-mr-remove]')
  const list = button?.closest<HTMLElement>('[data-mr-rows]')
  if (!button || !list) return
  const row = button.closest<HTMLElement>('[data-mr-row]')
  if (button.hasAttribute('data-mr-add')) addRow(list)
  else if (row) removeRow(list, row)
}

function tickAll({ target }: Event): void {
  if (!(target instanceof HTMLInputElement && target.hasAttribute('data-mr-tick-all'))) return
  for (const box of target.closest('table')?.querySelectorAll<HTMLInputElement>('.mr-tick input') ?? [])
    box.checked = target.checked
}

/** Enter on a checkbox presses its form's first button, which for a row's checkbox is some bulk action. */
function ignoreEnter(event: KeyboardEvent): void {
  if (event.key === 'Enter' && clicked(event, '.mr-tick input')) event.preventDefault()
}

function listen(): void {
  addEventListener('change', tickAll)
  addEventListener('keydown', ignoreEnter)
  addEventListener('click', askFirst, { capture: true })
  addEventListener('click', changeRows)
  addEventListener('submit', (event) => submitting.has(event.target as HTMLFormElement) && cancel(event), {
    capture: true,
  })
  addEventListener('submit', (event) => {
    if (!event.defaultPrevented) guard(event.target as HTMLFormElement, event.submitter)
  })
  addEventListener('turbo:submit-start', (event) => {
    guard(event.target as HTMLFormElement, (event as CustomEvent).detail.formSubmission.submitter)
  })
  addEventListener('turbo:submit-end', (event) => release(event.target as HTMLFormElement))
  // The back button can bring a page back just as it was left.
  addEventListener('pagehide', releaseAll)
  Reflect.get(window, 'navigation')?.addEventListener('navigateerror', releaseAll)
}

const listening = Symbol.for('magic-resource.script')
if (!Reflect.has(window, listening)) {
  Reflect.set(window, listening, true)
  listen()
}
