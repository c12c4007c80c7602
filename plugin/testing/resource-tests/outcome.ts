import type { Page } from '../browser/browser.js'
import { attribute, textOf } from '../browser/html.js'

/** Ends a check that cannot be made. */
export class Uncovered extends Error {}

/** What a page says is wrong. */
export function complaintOf({ elements, html, text }: Page): string {
  const alert = elements.find(
    (each) => attribute(each, 'role') === 'alert' || attribute(each, 'class') === 'mr-error-page',
  )
  return (alert ? textOf(alert) : elements.length > 0 ? text : html).slice(0, 400)
}

export function expectStatus(page: Page, request: string, expected: readonly number[], advice = ''): void {
  if (!expected.includes(page.status))
    throw new Error(
      `${request} answered ${page.status}, not ${expected.join(' or ')}. ${advice} It said: ${complaintOf(page)}`.replace(
        '  ',
        ' ',
      ),
    )
}
