import { fileTypeFromBuffer, supportedMimeTypes } from 'file-type'
import { lookup } from 'mime-types'

// A browser takes a file's type from its name, and asks the operating system, which may have its own words for it.

/** What `file-type` recommends reading of a file. */
export const headSize = 4100

/** Pictures, PDF, ZIP and office documents always start with a signature. Text has none, and may look like any. */
const signedTypes = /^(?:image\/|application\/(?:pdf$|zip$|vnd\.(?:openxmlformats|oasis)))/

/** Types that the start of a file does not tell apart. An office document is a ZIP file, or with a password a compound file. */
const families = [
  /^image\/a?png$/,
  /^image\/hei[cf]/,
  /^application\/(?:zip$|x-cfb$|java-archive$|epub\+zip$|vnd\.(?:openxmlformats|oasis|android|ms-.*macroenabled))/,
]

function fitsContent(claimed: string, detected: string | undefined): boolean {
  if (claimed === detected || !signedTypes.test(claimed) || !supportedMimeTypes.has(claimed)) return true
  return families.some((family) => family.test(claimed) && family.test(detected ?? ''))
}

/**
 * The media types that an upload may be said to have: the one that was sent, that of its name, and that of its first
 * bytes. One that those bytes contradict is left out.
 */
export async function typesOfUpload(head: Buffer, name: string, sent: string): Promise<string[]> {
  // PDF readers skip what a careless server has written before the signature.
  const start = head.subarray(Math.max(head.subarray(0, 16).indexOf('%PDF-'), 0))
  const detected = (await fileTypeFromBuffer(start).catch(() => undefined))?.mime
  const fitting = [sent, lookup(name) || sent].filter((type) => fitsContent(type, detected))
  return [...new Set(detected ? [...fitting, detected] : fitting)]
}
