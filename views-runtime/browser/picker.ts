// Served to browsers as it is, so it imports nothing. It makes a combobox of each picker: a search box, with a select
// or with checkboxes. Those stay in the form and hold the choice. While the box has text that is no choice, the form
// sends that text and the server looks it up, so a submit never has to wait for a search.

interface Match {
  readonly value: string
  readonly label: string
}

interface Answer {
  readonly matches: readonly Match[]
  /** The match that the text means and no other does. */
  readonly named?: Match
}

const typingPause = 150
const noChoice: Match = { value: '', label: '' }
const upgraded = new WeakSet<Element>()

function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value)
  return element
}

function selectedIn(select: HTMLSelectElement | null): Match {
  return select?.value ? { value: select.value, label: select.selectedOptions[0]?.text ?? '' } : noChoice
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
      .querySelector(':scope > div:last-of-type')
      ?.appendChild(create('label', { class: labelClass }))
      .append(box, ` ${label}`)
  }
  box.checked = true
  box.dispatchEvent(new Event('change', { bubbles: true }))
}

/** The search box takes the select's place and its label. */
function standIn(box: HTMLInputElement, select: HTMLSelectElement): void {
  box.id = select.id
  select.removeAttribute('id')
  select.hidden = true
  if (box.labels?.length) box.removeAttribute('aria-label')
}

/** Rebuilds the markup around the box. The popup lies over the page, so that nothing moves under a click that closes it. */
function rebuild(picker: HTMLElement, box: HTMLInputElement, select: HTMLSelectElement | null): void {
  const status = picker.querySelector('[role=status]') as HTMLElement
  const list = create('ul', {
    id: `${status.id}-list`,
    role: 'listbox',
    'aria-label': box.getAttribute('aria-label') ?? '',
    tabindex: '-1',
  })
  const popup = create('div', { class: 'mr-popup' })
  popup.append(list, status)
  box.after(popup)
  for (const unneeded of picker.querySelectorAll(':scope > :is([type=hidden], button)')) unneeded.remove()
  if (select) standIn(box, select)
  box.dataset.mrName = box.name
  Object.assign(box, { type: 'text', role: 'combobox', ariaAutoComplete: 'list' })
  box.setAttribute('aria-controls', list.id)
  box.value ||= selectedIn(select).label
}

function upgrade(picker: HTMLElement): void {
  const box = picker.querySelector('input') as HTMLInputElement
  const select = picker.querySelector('select')
  // The server shows text again that it could not take for a choice, even if that is the chosen record's name.
  let isRefused = box.defaultValue !== ''
  // A page from Turbo's cache is a copy of one that was upgraded.
  if (!picker.querySelector('[role=listbox]')) rebuild(picker, box, select)
  const list = picker.querySelector('[role=listbox]') as HTMLElement
  const status = picker.querySelector('[role=status]') as HTMLElement
  let chosen = selectedIn(select)
  let matches: readonly Match[] = []
  let active = -1
  let search: AbortController | undefined
  let isEntering = false

  const typed = (): string => box.value.trim()
  /** Whether the box has text that is no choice yet. */
  const isPending = (): boolean => typed() !== '' && (isRefused || typed() !== chosen.label.trim())

  /** Makes the form send what the box shows. */
  function sync(): void {
    if (isPending()) box.name = box.dataset.mrName as string
    else box.removeAttribute('name')
    if (select) choose(select, typed() === '' ? noChoice : chosen)
  }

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

  /** Also drops the answer that is on its way. */
  function close(): void {
    search?.abort()
    isEntering = false
    show([])
  }

  function settle(match: Match): void {
    isRefused = false
    box.value = match.label
    // A text box drops line breaks.
    chosen = { ...match, label: box.value }
    close()
    sync()
  }

  function pick(match: Match): void {
    if (!select) tick(picker, match)
    settle(select ? match : noChoice)
  }

  function noteOn(shown: number, total: number): string | undefined {
    const { mrNone, mrMore } = picker.dataset
    if (shown === 0) return mrNone
    const all = total.toLocaleString(document.documentElement.lang || undefined)
    return total > shown ? mrMore?.replace('{shown}', String(shown)).replace('{total}', all) : undefined
  }

  /** Shows the matches of what the box has. Undefined where the search has failed, or another has taken its place. */
  async function find(pause = 0): Promise<Answer | undefined> {
    close()
    search = new AbortController()
    const { signal } = search
    const url = new URL(picker.dataset.mrPicker as string, location.href)
    url.searchParams.set('_text', isPending() ? typed() : '')
    await new Promise((resolve) => setTimeout(resolve, pause))
    try {
      const answer = await fetch(url, { signal, redirect: 'error' })
      if (!answer.ok) throw new Error(answer.statusText)
      const found: Match[] = await answer.json()
      signal.throwIfAborted()
      show(found, noteOn(found.length, Number(answer.headers.get('x-total-count'))))
      return { matches: found, named: answer.headers.has('x-first-is-named') ? found[0] : undefined }
    } catch {
      if (!signal.aborted) show([], picker.dataset.mrFailed)
      return undefined
    }
  }

  async function move(step: 1 | -1): Promise<void> {
    if (list.hidden && !(await find())?.matches.length) return
    activate(((active < 0 && step < 0 ? 0 : active) + step + matches.length) % matches.length)
  }

  /** Picks the match that the text names, or its only one. */
  async function enter(): Promise<void> {
    const finding = find()
    const own = search
    isEntering = true
    const answer = await finding
    if (search === own) isEntering = false
    const match = answer?.named ?? (answer?.matches.length === 1 ? answer.matches[0] : undefined)
    if (match) pick(match)
  }

  function onKey(event: KeyboardEvent): void {
    const { key } = event
    const marked = matches[active]
    if (event.isComposing) return
    if (key === 'ArrowDown' || key === 'ArrowUp') move(key === 'ArrowDown' ? 1 : -1)
    else if (key === 'Escape') settle(chosen)
    else if (marked && (key === 'Enter' || key === 'Tab')) pick(marked)
    // A second Enter sends the form, as it would once the first had picked.
    else if (key === 'Enter' && isPending() && !isEntering) enter()
    else return
    if (key !== 'Tab') event.preventDefault()
  }

  close()
  sync()
  box.addEventListener('input', () => {
    isRefused = false
    sync()
    find(typingPause)
  })
  box.addEventListener('focus', () => {
    box.select()
    if (isPending()) find()
  })
  box.addEventListener('click', () => list.hidden && find())
  box.addEventListener('keydown', onKey)
  box.addEventListener('blur', () => (typed() === '' ? settle(noChoice) : close()))
  // A script of the app's may set the select.
  select?.addEventListener('change', () => {
    if (select.value !== (typed() === '' ? '' : chosen.value)) settle(selectedIn(select))
  })
  box.form?.addEventListener('reset', () => setTimeout(() => settle(selectedIn(select))))
  // The box keeps the focus, or leaving it would close the list before the click.
  list.parentElement?.addEventListener('mousedown', (event) => event.preventDefault())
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
