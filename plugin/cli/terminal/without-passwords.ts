/** A message that may repeat a database's URL, fit to be shown. */
export function withoutPasswords(message: string): string {
  return message.replace(/(:\/+[^:/@\s]*):.*@/g, '$1:***@').replace(/(password=)[^&\s]*/gi, '$1***')
}
