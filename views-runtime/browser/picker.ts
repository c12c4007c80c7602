// Served to browsers as it is, so it imports nothing. It makes a combobox of each picker: a search box, with a select
// or with checkboxes. Those stay in the form and hold the choice.

interface Match {
  readonly value: string
  readonly label: string
}

const typingPause = 150
const upgraded = new WeakSet<Element>()

function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value)
  return element
}

function choose(select: HTMLSelectElement, { value, label }: Match): void {
  if (select.value === value) return
  if (![...select.options].some((option) => option.value === value)) select.add(new Option(label, value))
  select.value = value
  select.dispatchEvent(new Event('change', { bubbles: true }))
}

function tick(picker: HTMLElement, { value, label }: Match): void {
  const { mrName = '', mrClasses = '' } = picker.dataset
  const [labelClass = '', boxClass = ''] = mrClasses.split('|')
  let box = [...picker.querySelectorAll<HTMLInputElement>('[type=checkbox]')].find(
    (each) => each.value === value,
  )
  if (!box) {
    box = create('input', { type: 'checkbox', name: mrName, value, class: boxClass })
    picker
      .querySelector('div')
      ?.appendChild(create('label', { class: labelClass }))
      .append(box, ` ${label}`)
  }
  box.checked = true
  box.dispatchEvent(new Event('change', { bubbles: true }))
}

/** The search box takes the select's place: its label, its errors and its text. */
function standIn(box: HTMLInputElement, select: HTMLSelectElement): void {
  if (!select.hidden) {
    box.id = select.id
    for (const name of ['aria-describedby', 'aria-invalid']) {
      const value = select.getAttribute(name)
      if (value) box.setAttribute(name, value)
    }
    select.removeAttribute('id')
    if (box.labels?.length) box.removeAttribute('aria-label')
  }
  select.hidden = true
}

function upgrade(picker: HTMLElement): void {
  const box = picker.querySelector('input') as HTMLInputElement
  const status = picker.querySelector('[role=status]') as HTMLElement
  const select = picker.querySelector('select')
  const name = box.getAttribute('aria-label') ?? box.labels?.[0]?.textContent ?? ''
  // A page restored from a cache already has a listbox.
  picker.querySelector('[role=listbox]')?.remove()
  const list = create('ul', {
    id: `${status.id}-list`,
    role: 'listbox',
    'aria-label': name,
    tabindex: '-1',
    hidden: '',
  })
  let matches: readonly Match[] = []
  let active = -1
  let search: AbortController | undefined

  const chosenText = (): string => (select?.value ? (select.selectedOptions[0]?.text ?? '') : '')

  function activate(index: number): void {
    active = index
    for (const [place, option] of [...list.children].entries()) option.ariaSelected = String(place === index)
    const option = list.children[index]
    if (option) box.setAttribute('aria-activedescendant', option.id)
    else box.removeAttribute('aria-activedescendant')
    option?.scrollIntoView({ block: 'nearest' })
  }

  function show(found: readonly Match[], message = ''): void {
    matches = found
    list.replaceChildren(
      ...found.map(({ label }, index) =>
        Object.assign(create('li', { id: `${list.id}-${index}`, role: 'option' }), { textContent: label }),
      ),
    )
    list.hidden = found.length === 0
    box.ariaExpanded = String(found.length > 0)
    status.textContent = message
    activate(-1)
  }

  function close(): void {
    search?.abort()
    box.value = chosenText()
    show([])
  }

  /** An emptied box means no choice. Other text that was not picked is dropped. */
  function leave(): void {
    if (select && box.value.trim() === '') choose(select, { value: '', label: '' })
    close()
  }

  function pick(match: Match): void {
    if (select) choose(select, match)
    else tick(picker, match)
    close()
  }

  async function find(text: string, pause: number): Promise<void> {
    search?.abort()
    search = new AbortController()
    const { signal } = search
    await new Promise((resolve) => setTimeout(resolve, pause))
    const url = new URL(picker.dataset.mrPicker as string, location.href)
    url.searchParams.set('_text', text)
    try {
      const answer = await fetch(url, { signal, redirect: 'error' })
      if (!answer.ok) throw new Error(answer.statusText)
      const found: Match[] = await answer.json()
      if (!signal.aborted) show(found, found.length === 0 ? picker.dataset.mrNone : '')
    } catch {
      if (!signal.aborted) show([], picker.dataset.mrFailed)
    }
  }

  function onKey(event: KeyboardEvent): void {
    const isChanged = box.value !== chosenText()
    if (event.isComposing) return
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
      event.preventDefault()
      if (list.hidden) find(isChanged ? box.value : '', 0)
      else
        activate(
          event.key === 'ArrowDown'
            ? (active + 1) % matches.length
            : (active > 0 ? active : matches.length) - 1,
        )
    } else if (event.key === 'Escape') {
      event.preventDefault()
      close()
    } else if (event.key === 'Enter') {
      const match = matches[active] ?? (matches.length === 1 && box.value !== '' ? matches[0] : undefined)
      if (match || (isChanged && box.value.trim() !== '')) event.preventDefault()
      if (match) pick(match)
      else if (!event.defaultPrevented) leave()
    }
  }

  if (select) standIn(box, select)
  box.removeAttribute('name')
  Object.assign(box, { type: 'text', role: 'combobox', ariaAutoComplete: 'list' })
  box.setAttribute('aria-controls', list.id)
  box.after(list)
  close()
  box.addEventListener('input', () => {
    activate(-1)
    find(box.value, typingPause)
  })
  box.addEventListener('focus', () => box.select())
  box.addEventListener('click', () => list.hidden && find(box.value === chosenText() ? '' : box.value, 0))
  box.addEventListener('keydown', onKey)
  box.addEventListener('blur', leave)
  // The box keeps the focus, or leaving it would close the list before the click.
  list.addEventListener('mousedown', (event) => event.preventDefault())
  list.addEventListener('click', (event) => {
    const match = matches[[...list.children].indexOf(event.target as Element)]
    if (match) pick(match)
  })
}

function upgradeAll(): void {
  for (const picker of document.querySelectorAll<HTMLElement>('[data-mr-picker]')) {
    if (upgraded.has(picker)) continue
    upgraded.add(picker)
    upgrade(picker)
  }
}

const watching = Symbol.for('magic-resource.picker')
if (!Reflect.has(window, watching)) {
  Reflect.set(window, watching, true)
  new MutationObserver(upgradeAll).observe(document.documentElement, { childList: true, subtree: true })
  upgradeAll()
}
