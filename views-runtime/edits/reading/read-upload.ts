import type { Field } from '../../fields/field.js'
import { type FieldError, fieldError } from '../../fields/form-errors.js'
import { OversizedUpload, typesOfUploads } from '../../records/attachment.js'
import { fileSize } from '../issue-error.js'

/**
 * For a field that names its types, an upload with the type that it really has. So a CSV file passes although Windows
 * calls it `application/vnd.ms-excel`, and the schema refuses text that is named `a.jpg`.
 */
export function withTrueType(file: File, { accept }: Field): File {
  const fitting = typesOfUploads.get(file)
  if (!accept || !fitting) return file
  const type = fitting.find((each) => accept.includes(each)) ?? fitting[0] ?? 'application/octet-stream'
  return type === file.type ? file : new File([file], file.name, { type })
}

/** Undefined for a file that has arrived whole. The error states the lowest limit that the file is past. */
export function sizeError(file: File, { maxSize }: Field, locale: string): FieldError | undefined {
  if (!(file instanceof OversizedUpload)) return undefined
  const isPastOwn = maxSize !== undefined && maxSize < file.size && (file.isOfAll || maxSize < file.limit)
  const code = file.isOfAll && !isPastOwn ? 'files_too_large' : 'file_too_large'
  return fieldError(code, locale, { limit: fileSize(isPastOwn ? maxSize : file.limit, locale) })
}
