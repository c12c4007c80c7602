import { hash } from 'node:crypto'
import {
  fingerprint,
  isUntouched,
  shownIn,
  shownKey,
  writeShown,
} from '../../../views-runtime/edits/shown.js'
import { isSubmitted } from '../../../views-runtime/fields/values/submitted.js'
import { whereRecord } from '../../models/reading/keys.js'
import { storedValues } from '../../models/records.js'
import { stampIn } from '../../requests/form-stamp.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'
import type { NextPage } from './after-write.js'

// One form can be sent twice: by a second click, or from a page that the back button has brought back as it was left.

/** A save that has succeeded, and where it has sent the browser. */
interface Saved {
  readonly record: Row
  readonly next: NextPage
}

/** What is remembered of it. That is little, and has none of the values. */
interface EarlierSave {
  readonly bodyDigest: string
  readonly where: ReturnType<typeof whereRecord>
  readonly rowDigest: string
  readonly next: NextPage
  /** The paths of the controls that have been edited in the form so far. */
  readonly edited: ReadonlySet<string>
}

const capacity = 5000
/** By form, the last save that succeeded, once all that are under way have ended. */
const saves = new Map<string, Promise<EarlierSave | undefined>>()

const digest = (text: string): string => hash('sha256', text, 'base64url')
const rowDigest = (record: Row): string => digest(fingerprint({ ...storedValues(record) }))

function bodyDigest(body: unknown): string {
  const describe = (_: string, value: unknown): unknown =>
    value instanceof File ? [value.name, value.size] : value
  return digest(JSON.stringify(body, describe))
}

/**
 * Adds the paths of the edited controls to `edited`. Those that were in it already are taken out of `_shown`, since
 * the record no longer holds what they showed at first: going back to that value is an edit.
 */
function noteEdits(values: unknown, path: string, edited: Set<string>): void {
  if (!isSubmitted(values) && !Array.isArray(values)) return
  for (const [name, value] of Object.entries(values)) noteEdits(value, `${path}.${name}`, edited)
  const shown = shownIn(values)
  if (!shown) return
  for (const [name, value] of shown.values) {
    if (edited.has(`${path}.${name}`)) shown.values.delete(name)
    else if (!isUntouched(value, Reflect.get(values, name))) edited.add(`${path}.${name}`)
  }
  Reflect.set(values, shownKey, writeShown(shown))
}

async function isAsItWasLeft({ definition, visit }: Exchange, earlier: EarlierSave): Promise<boolean> {
  const current = await visit.access.visibleAmong(definition, earlier.where).first()
  return current !== undefined && rowDigest(current) === earlier.rowDigest
}

/**
 * Runs the saves of one form in turn. One that only repeats the last is not run, and gets that one's next page.
 * `save` gives nothing where it has answered by itself, as it does with errors.
 */
export async function saveOnce(
  exchange: Exchange,
  save: () => Promise<Saved | undefined>,
): Promise<NextPage | undefined> {
  const { request, definition } = exchange
  const stamp = stampIn(request.body)
  if (!stamp) return (await save())?.next
  const key = digest(`${stamp.id} ${request.url}`)
  const waiting = saves.get(key)

  async function run(): Promise<EarlierSave | undefined> {
    const earlier = await waiting
    const sent = bodyDigest(request.body)
    if (earlier?.bodyDigest === sent && (await isAsItWasLeft(exchange, earlier))) return earlier
    const edited = new Set(earlier?.edited)
    noteEdits(request.body, '', edited)
    const saved = await save()
    if (!saved) return undefined
    const { record, next } = saved
    return {
      bodyDigest: sent,
      where: whereRecord(definition, record),
      rowDigest: rowDigest(record),
      next,
      edited,
    }
  }

  const outcome = run()
  saves.delete(key)
  saves.set(
    key,
    outcome.then(
      (saved) => saved ?? waiting,
      () => waiting,
    ),
  )
  const [oldest] = saves.keys()
  if (saves.size > capacity) saves.delete(oldest as string)
  return (await outcome)?.next
}
