import type { Page } from '../browser/browser.js'
import { expectStatus, Uncovered } from './outcome.js'
import type { Session } from './session.js'

/** A hook of the app's may turn a user away, whatever the ability says. */
export async function openPage({ browser, place }: Session, url: string): Promise<Page> {
  const page = await browser.request(url, { follows: false })
  if ([301, 302, 303, 307, 401, 403].includes(page.status))
    throw new Uncovered(`GET ${url} answers ${page.status} for this user. Name one in users who may see it`)
  expectStatus(page, `GET ${url}`, [200], `Look at the controller and the views of ${place.resource}.`)
  return page
}
