import type { Scope } from '../core/scope.js'
import { recordPath } from '../paths/open-path.js'
import { type Attachment, isPicture } from '../records/attachment.js'
import { modelOf } from '../records/model.js'
import { escapeHtml } from './html.js'

const units = ['byte', 'kilobyte', 'megabyte', 'gigabyte']

function sizeText(size: number, locale: string): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(size, 1)) / 3), units.length - 1)
  const style = {
    style: 'unit',
    unit: units[step],
    unitDisplay: step === 0 ? 'long' : 'short',
    maximumFractionDigits: 1,
  } as const
  return new Intl.NumberFormat(locale, style).format(size / 1000 ** step)
}

/** A file is served by its record's page, or by that of the record whose schema nests it. */
function pathOf(scope: Scope, record: object, id: string): string | undefined {
  const own = recordPath(scope, record, { _file: id })
  if (own !== undefined) return own
  const model = modelOf(record)
  for (let around: Scope | undefined = scope; around; around = around.outer) {
    const owner = around.record && modelOf(around.record)
    const nests = [...(owner?.associations?.values() ?? [])].some(
      ({ name, target }) => target === model && owner?.schema.fields?.has(name),
    )
    if (nests && around.record !== record) return pathOf(around, around.record as object, id)
  }
  return undefined
}

/** Its name and size, with a link and a preview where the user may have the file. */
export function attachmentHtml(scope: Scope, record: object, attachment: Attachment): string {
  const path = pathOf(scope, record, attachment.id)
  const href = path && escapeHtml(path)
  const preview = href && isPicture(attachment) ? `<img src="${href}" alt="" loading="lazy"/>` : ''
  const name = escapeHtml(attachment.name || attachment.id)
  const size = `<small>${sizeText(attachment.size, scope.visit.language.tag)}</small>`
  return `<span class="mr-file">${href ? `<a href="${href}">${preview}${name}</a>` : name} ${size}</span>`
}
