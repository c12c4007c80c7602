import { parse } from 'parse5'
import { form } from './app.js'

const attribute = (node, name) => node.attrs?.find((each) => each.name === name)?.value
const textOf = (node) => node.value ?? (node.childNodes ?? []).map(textOf).join('')
const below = (node) => (node.childNodes ?? []).flatMap((child) => [child, ...below(child)])

function valuesOf(control): string[] {
  const has = (name, node = control) => attribute(node, name) !== undefined
  const type = attribute(control, 'type')
  if (control.tagName === 'textarea') return [textOf(control)]
  if (control.tagName === 'select') {
    const options = below(control).filter(({ tagName }) => tagName === 'option')
    const chosen = options.filter((option) => has('selected', option))
    return (chosen.length > 0 || has('multiple') ? chosen : options.slice(0, 1)).map((option) =>
      attribute(option, 'value'),
    )
  }
  if (control.tagName !== 'input' || ((type === 'checkbox' || type === 'radio') && !has('checked'))) return []
  const value = attribute(control, 'value') ?? ''
  return [type === 'hidden' ? value : value.replace(/[\r\n]/g, '')]
}

/** The first form of a page that has a control with a nested name, as a browser without JavaScript would send it. */
export function pageForm(app, html: string) {
  const isField = (node) => attribute(node, 'name')?.includes('[')
  const element = below(parse(html)).find((node) => node.tagName === 'form' && below(node).some(isField))
  if (!element) throw new Error(`The page has no form: ${html.slice(0, 2000)}`)
  const pairs = below(element)
    .filter((node) => attribute(node, 'name') && attribute(node, 'disabled') === undefined)
    .flatMap((node) =>
      valuesOf(node).map((value) => [attribute(node, 'name'), value.replace(/\r\n?|\n/g, '\r\n')]),
    )
  const action = attribute(element, 'action')
  return {
    action,
    pairs,
    values: Object.fromEntries(pairs),
    /** Each change replaces what is sent under a name. `null` takes out that name, and all that is nested in it. */
    submit(changes: Record<string, string | string[] | null> = {}) {
      const isChanged = (name) =>
        Object.keys(changes).some(
          (key) => name === key || (changes[key] === null && name.startsWith(`${key}[`)),
        )
      const added = Object.entries(changes).flatMap(([name, value]) =>
        [value ?? []].flat().map((each) => [name, each]),
      )
      return app.inject(form(action, [...pairs.filter(([name]) => !isChanged(name)), ...added]))
    },
  }
}

export async function openForm(app, url: string) {
  return pageForm(app, (await app.inject(url)).body)
}
