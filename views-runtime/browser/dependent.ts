// Served to browsers as it is, so it imports nothing. It keeps the choices of a field in step with the fields that they
// depend on. The server checks each save, so where a request fails, the old choices simply stay.

/** What `forms/controls/dependent-control.ts` writes. */
interface Settings {
  readonly url: string
  readonly row: string
  /** The fields that the choices depend on. */
  readonly names: readonly string[]
  /** What the names of controls start with, in the field's own row and outwards. */
  readonly sections: readonly string[]
  readonly classes: readonly [label: string, box: string]
  readonly name: string
  readonly isList: boolean
}

interface Choice {
  readonly value: string
  readonly label: string
}

interface State {
  readonly settings: Settings
  readonly names: Set<string>
  /** What the control last held. It comes back when it is offered again, as after a slip of the finger. */
  chosen: readonly string[]
  query?: string
  request?: AbortController
}

const pause = 150
const states = new WeakMap<HTMLElement, State>()

function stateOf(field: HTMLElement): State {
  const known = states.get(field)
  if (known) return known
  const settings: Settings = JSON.parse(field.dataset.mrDependent as string)
  const state = { settings, names: new Set(settings.names), chosen: [] }
  states.set(field, state)
  return state
}

/** For each field that the choices depend on, the name of its control in the nearest row that has one. */
function sourcesOf(form: HTMLFormElement, { names, settings }: State): [name: string, control: string][] {
  return [...names].flatMap((name) => {
    const control = settings.sections
      .map((start) => `${start}[${name}]`)
      .find((each) => form.elements.namedItem(each))
    return control ? [[name, control]] : []
  })
}

function urlFor(form: HTMLFormElement, state: State): URL {
  const url = new URL(state.settings.url, location.href)
  const sent = new FormData(form)
  url.searchParams.set('_row', state.settings.row)
  for (const [name, control] of sourcesOf(form, state)) {
    const value = sent.getAll(control).at(-1)
    if (value !== undefined) url.searchParams.set(`_values[${name}]`, String(value))
  }
  return url
}

function chosenIn(field: HTMLElement): string[] {
  const control = field.querySelector('[data-mr-picker]') ?? field
  return [...control.querySelectorAll<HTMLInputElement>(':checked')].map(({ value }) => value).filter(Boolean)
}

function showOptions(select: HTMLSelectElement, choices: readonly Choice[], chosen: readonly string[]): void {
  const blank = select.multiple ? [] : [new Option(select.querySelector('[value=""]')?.textContent ?? '', '')]
  select.replaceChildren(
    ...blank,
    ...choices.map(({ value, label }) => new Option(label, value, false, chosen.includes(value))),
  )
}

function showBoxes(group: Element, choices: readonly Choice[], { settings, chosen }: State): void {
  const { name, isList, classes } = settings
  const boxes = choices.map(({ value, label }) => {
    const own = {
      type: isList ? 'checkbox' : 'radio',
      name,
      value,
      checked: chosen.includes(value),
      className: classes[1],
    }
    const wrapper = Object.assign(document.createElement('label'), { className: classes[0] })
    wrapper.append(Object.assign(document.createElement('input'), own), ` ${label}`)
    return wrapper
  })
  group.replaceChildren(...group.querySelectorAll('label:has([value=""])'), ...boxes)
}

async function refresh(field: HTMLElement, form: HTMLFormElement): Promise<void> {
  const state = stateOf(field)
  const url = urlFor(form, state)
  if (url.search === state.query) return
  state.query = url.search
  state.request?.abort()
  state.request = new AbortController()
  const { signal } = state.request
  if (chosenIn(field).length > 0) state.chosen = chosenIn(field)
  // A picker finds its own choices. It only has to lose those that are no longer offered.
  const picker = field.querySelector<HTMLElement>('[data-mr-picker]')
  if (picker) for (const value of ['', ...state.chosen]) url.searchParams.append('_chosen[]', value)
  field.ariaBusy = 'true'
  try {
    await new Promise((resolve) => setTimeout(resolve, pause))
    const answer = await fetch(url, { signal, redirect: 'error' })
    if (!answer.ok) throw new Error(answer.statusText)
    const choices: Choice[] = await answer.json()
    signal.throwIfAborted()
    // With other values, the `where` may have read other fields.
    for (const name of new URLSearchParams(answer.headers.get('x-depends-on') ?? '').keys())
      state.names.add(name)
    if (urlFor(form, state).search !== state.query) return await refresh(field, form)
    const before = chosenIn(field)
    if (before.length > 0) state.chosen = before
    const select = field.querySelector('select')
    const group = (picker ?? field).querySelector(':scope > div:last-of-type')
    if (select) showOptions(select, choices, state.chosen)
    else if (group) showBoxes(group, choices, state)
    // Other fields may depend on this one.
    if (chosenIn(field).join() !== before.join())
      (select ?? group)?.dispatchEvent(
        new CustomEvent('change', { bubbles: true, detail: state.settings.name }),
      )
  } catch {
    if (!signal.aborted) state.query = undefined
  } finally {
    if (!signal.aborted) field.ariaBusy = null
  }
}

function onEdit(event: Event): void {
  const control = event.target as HTMLInputElement
  const form = control.closest?.('form')
  if (!form) return
  const isRefresh = event instanceof CustomEvent
  for (const field of form.querySelectorAll<HTMLElement>('[data-mr-dependent]')) {
    const state = stateOf(field)
    if (!field.contains(control)) {
      const edited = isRefresh ? event.detail : control.name
      if (sourcesOf(form, state).some(([, name]) => name === edited)) refresh(field, form)
    } else if (!isRefresh) state.chosen = []
  }
}

/** The template of a row has the choices for what the form held when it was loaded. */
function onRowAdded({ target }: Event): void {
  for (const field of (target as Element).querySelectorAll<HTMLElement>('[data-mr-dependent]'))
    refresh(field, field.closest('form') as HTMLFormElement)
}

/** Tells a picker where to search, before it does. */
function onFocus({ target }: Event): void {
  const picker = (target as Element).closest?.<HTMLElement>('[data-mr-dependent] [data-mr-picker]')
  const field = picker?.closest<HTMLElement>('[data-mr-dependent]')
  if (picker && field)
    picker.dataset.mrPicker = urlFor(field.closest('form') as HTMLFormElement, stateOf(field)).href
}

const listening = Symbol.for('magic-resource.dependent')
if (!Reflect.has(window, listening)) {
  Reflect.set(window, listening, true)
  addEventListener('focus', onFocus, { capture: true })
  addEventListener('input', onEdit)
  addEventListener('change', onEdit)
  addEventListener('mr:row-added', onRowAdded)
}
