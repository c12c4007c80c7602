// Shows the preview of a Markdown field in place. Without this script, the same button loads the whole form again.

function editorsIn(root: ParentNode): Element[] {
  return [...root.querySelectorAll('.mr-markdown-editor')]
}

const textOf = (editor: Element): string | undefined => editor.querySelector('textarea')?.value

/** Undefined where the answer is another page, such as that for signing in. */
async function fetchPreview(
  form: HTMLFormElement,
  button: HTMLButtonElement,
  editor: Element,
): Promise<Element | undefined> {
  const typed = textOf(editor)
  const fields = [...new FormData(form, button)].filter(
    (field): field is [string, string] => typeof field[1] === 'string',
  )
  const response = await fetch(form.getAttribute('action') ?? '', {
    method: 'post',
    headers: { accept: 'text/html' },
    body: new URLSearchParams(fields),
  })
  const page = new DOMParser().parseFromString(await response.text(), 'text/html')
  // The answer numbers nested rows anew, so a field is known by its text.
  return (
    editorsIn(page)
      .find((each) => textOf(each) === typed)
      ?.querySelector('.mr-preview') ?? undefined
  )
}

async function showPreview(event: MouseEvent): Promise<void> {
  if (!(event.target instanceof Element) || event.defaultPrevented) return
  const button = event.target.closest<HTMLButtonElement>('.mr-refresh')
  const editor = button?.closest('.mr-markdown-editor')
  if (!editor || !button?.form) return
  event.preventDefault()
  const preview = await fetchPreview(button.form, button, editor).catch(() => undefined)
  if (preview) editor.querySelector('.mr-preview')?.replaceChildren(...preview.childNodes)
  else button.form.requestSubmit(button)
}

const previewing = Symbol.for('magic-resource.preview')
if (!Reflect.has(window, previewing)) {
  Reflect.set(window, previewing, true)
  addEventListener('click', showPreview)
}
