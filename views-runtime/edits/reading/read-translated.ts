import { pathBelow } from '../../fields/error-path.js'
import { fieldError } from '../../fields/field-error.js'
import { isSubmitted, type Submitted, submittedValue } from '../../fields/values/submitted.js'
import { type Languages, translationsField, translationsName } from '../../records/translations.js'
import type { Input, Reader, Spot } from '../input.js'

interface Translated {
  readonly raw: Submitted
  readonly saved: Submitted | undefined
  readonly name: string
  readonly languages: Languages
  /** The place of the record. */
  readonly outer: string
}

/**
 * Takes texts by language, or one text: that of a new record is in the default language, and else in the reader's. One
 * that is as the record shows it is no edit, since it may be a fallback.
 */
export function readTranslated(
  { raw, saved, name, languages, outer }: Translated,
  spot: Spot,
  reader: Reader,
): Input | undefined {
  const [first] = languages.all
  const single = submittedValue(raw, name)
  const byLanguage = submittedValue(raw, translationsName(name)) ?? (isSubmitted(single) ? single : undefined)
  const stored = saved?.[translationsName(name)] as Submitted | undefined
  const path = pathBelow(outer, translationsName(name))
  const sent: Record<string, unknown> = isSubmitted(byLanguage) ? { ...byLanguage } : {}
  const isGiven =
    single !== undefined &&
    !isSubmitted(single) &&
    (saved ? single !== saved[name] : !Object.hasOwn(sent, first))
  if (isGiven) sent[saved ? languages.wanted[0] : first] = single
  const isStray = ([tag, text]: [string, unknown]): boolean =>
    tag[0] !== '_' && !languages.all.includes(tag) && text !== submittedValue(stored, tag)
  if ((byLanguage !== undefined && !isSubmitted(byLanguage)) || Object.entries(sent).some(isStray))
    reader.refuse(path, fieldError('invalid', reader.locale))
  const { children = new Map<string, Input>() } = reader.read(sent, {
    ...spot,
    field: translationsField(spot.field, languages),
    path,
    stored,
  })
  // Whoever has sent one text looks for its errors under the field's own name.
  const inputs = new Map(
    [...children].map(([tag, input]) => [
      tag,
      byLanguage === undefined ? { ...input, path: spot.path } : input,
    ]),
  )
  const own = inputs.get(first) ?? { field: spot.field, path: spot.path, value: undefined }
  inputs.delete(first)
  const translations = new Map([...inputs].filter(([, { kept }]) => !kept))
  return { ...own, translations }
}
