/** A template, whose content is not on the page yet, or else a start tag with its name and attributes. */
const tags = /<template\b.*?<\/template>|<([a-z]+)((?:"[^"]*"|[^">])*)>/gs

/**
 * Makes the keyboard start at a form's first control, or its first invalid one, unless something in it asks for the focus.
 * It reads the markup, since partials and field types write controls too.
 */
export function withFocus(html: string, onlyInvalid: boolean): string {
  let at: number | undefined
  for (const { 1: name = '', 2: attributes = '', index } of html.matchAll(tags)) {
    const names = attributes.replace(/="[^"]*"/g, '').split(/[\s/]/)
    if (names.includes('autofocus')) return html
    const takesInput =
      ['input', 'select', 'textarea'].includes(name) &&
      !names.includes('disabled') &&
      !attributes.includes(' type="hidden"')
    if (takesInput && (!onlyInvalid || attributes.includes(' aria-invalid="true"')))
      at ??= index + 1 + name.length
  }
  return at === undefined ? html : `${html.slice(0, at)} autofocus${html.slice(at)}`
}
