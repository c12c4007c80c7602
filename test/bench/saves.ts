import assert from 'node:assert/strict'
import { elements } from '../support/html.js'
import { cookie, type Request } from './load.js'
import type { Side } from './side.js'

/** A book's edit form as a browser would send it, with another number of pages. It is sent once. */
async function saveOnce(side: Side, id: number, by: number): Promise<Request> {
  const page = await side.text(`/books/${id}/edit`)
  const fields = new URLSearchParams(
    elements(page, 'input')
      .filter((input) => !('disabled' in input))
      .map(({ name, value }) => [name, value]),
  )
  fields.set('book[author_id]', /<option value="(\d+)" selected/.exec(page)?.[1] as string)
  fields.set('book[pages]', `${Number(fields.get('book[pages]')) + by}`)
  const path = `/books/${id}`
  const sent = await fetch(`http://127.0.0.1:${side.port}${path}`, {
    method: 'POST',
    headers: { cookie },
    body: fields,
    redirect: 'manual',
  })
  assert.equal(sent.status, 303)
  return { path, form: `${fields}` }
}

/** Goes round the hundred books, adding a page to each and then taking it away, so that every save is an edit. */
export async function saves(side: Side): Promise<() => Request> {
  const requests: Request[] = []
  for (const by of [1, -1]) for (let id = 1; id <= 100; id++) requests.push(await saveOnce(side, id, by))
  let sent = 0
  return () => {
    const { path, form } = requests[sent++ % requests.length] as Request
    // Each stands for a form that was rendered anew.
    return { path, form: form?.replace(/(?<=_form=)[\w-]{16}/, `${sent}`.padStart(16, '0')) }
  }
}
