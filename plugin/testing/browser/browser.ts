import { parse as parseCookies } from 'cookie'
import type { FastifyInstance, InjectOptions } from 'fastify'
import { type Form, findField, formEntries, formsIn, typeOf } from './form.js'
import { attribute, type Element, elementsOf, textOf } from './html.js'

interface RequestOptions {
  readonly method?: string
  readonly headers?: Readonly<Record<string, string>>
  readonly payload?: string | Buffer
  /** Whether redirects are followed. They are by default. */
  readonly follows?: boolean
}

const origin = 'http://localhost'
const maxRedirects = 10

/** The path and query that a URL on the page `from` leads to. Undefined for a URL of another site. */
export function localUrl(url: string, from: string): string | undefined {
  const resolved = URL.parse(url, origin + from)
  return resolved?.origin === origin ? resolved.pathname + resolved.search : undefined
}

/** A `TestPage`, with what the resource tests need beyond that. */
export class Page {
  constructor(
    readonly browser: Browser,
    readonly url: string,
    readonly status: number,
    readonly redirects: readonly number[],
    readonly html: string,
    readonly elements: readonly Element[],
  ) {}

  get text(): string {
    const body = this.elements.find(({ tagName }) => tagName === 'body')
    return body ? textOf(body) : this.html
  }

  get forms(): Form[] {
    return formsIn(this.elements)
  }

  #resolve(url: string | undefined): string {
    const local = localUrl(url ?? '', this.url)
    if (local === undefined) throw new Error(`${url} leads out of the app.`)
    return local
  }

  async submit(values: Readonly<Record<string, unknown>> = {}, label?: string): Promise<Page> {
    const buttonOf = ({ controls }: Form): Element | undefined =>
      controls.find(
        (each) =>
          typeOf(each) === 'submit' &&
          (label === undefined
            ? !attribute(each, 'formaction')
            : (textOf(each) || attribute(each, 'value')) === label),
      )
    // The layout's search box comes first in the page, and is meant only where the values name it.
    const isMeant = ({ name }: Form['fields'][number]): boolean => name !== '_search' || name in values
    const candidates = this.forms.filter((form) =>
      label === undefined ? form.fields.some(isMeant) : buttonOf(form),
    )
    const form =
      candidates.find((each) => Object.keys(values).every((name) => findField(each, name))) ?? candidates[0]
    if (!form)
      throw new Error(
        `${this.url} (${this.status}) has no ${label === undefined ? 'form' : `link or button "${label}"`}.`,
      )
    return this.send(form, values, buttonOf(form))
  }

  async send(
    form: Form,
    values: Readonly<Record<string, unknown>>,
    button?: Element,
    follows = true,
  ): Promise<Page> {
    const pairs = formEntries(form, values, button)
    const url = this.#resolve(
      (button && attribute(button, 'formaction')) ?? attribute(form.element, 'action'),
    )
    const query = new URLSearchParams(
      pairs.map(
        ([name, value]) => [name, value instanceof File ? value.name : String(value)] as [string, string],
      ),
    )
    if (attribute(form.element, 'method')?.toLowerCase() !== 'post')
      return this.browser.request(`${url.split('?', 1)[0]}?${query}`)
    const parts = new FormData()
    for (const [name, value] of pairs) parts.append(name, value)
    const encoded = new Response(attribute(form.element, 'enctype') === 'multipart/form-data' ? parts : query)
    const headers = {
      'content-type': encoded.headers.get('content-type') as string,
      'sec-fetch-site': 'same-origin',
    }
    return this.browser.request(url, {
      method: 'POST',
      headers,
      payload: Buffer.from(await encoded.arrayBuffer()),
      follows,
    })
  }

  click(label: string): Promise<Page> {
    const link = this.elements.find((each) => each.tagName === 'a' && textOf(each) === label)
    return link ? this.browser.request(this.#resolve(attribute(link, 'href'))) : this.submit({}, label)
  }
}

/** A `TestBrowser`, which can also send any other request. */
export class Browser {
  readonly headers: Record<string, string> = {}
  readonly #cookies = new Map<string, string>()

  constructor(readonly app: Pick<FastifyInstance, 'inject'>) {}

  open(url: string): Promise<Page> {
    return this.request(url)
  }

  async request(
    url: string,
    { method = 'GET', headers, payload, follows = true }: RequestOptions = {},
    redirects: number[] = [],
  ): Promise<Page> {
    const given = Object.entries(parseCookies(this.headers.cookie ?? '', { decode: (value) => value }))
    const cookie = [...new Map([...given, ...this.#cookies])].map((pair) => pair.join('=')).join('; ')
    const all = { accept: 'text/html,*/*;q=0.8', ...this.headers, ...(cookie && { cookie }), ...headers }
    const response = await this.app.inject({
      url,
      method: method as InjectOptions['method'],
      headers: all,
      payload,
    })
    for (const line of [response.headers['set-cookie'] ?? []].flat()) {
      const [, name = '', value = ''] = /^([^=]*)=([^;]*)/.exec(line) ?? []
      if (value === '' || /;\s*max-age=(?:0|-)/i.test(line)) this.#cookies.delete(name)
      else this.#cookies.set(name, value)
    }
    const { statusCode, body } = response
    const next =
      follows &&
      statusCode >= 301 &&
      statusCode <= 308 &&
      localUrl(response.headers.location ?? 'about:', url)
    if (next && redirects.length >= maxRedirects) throw new Error(`${url} redirects without end.`)
    if (next)
      return this.request(next, statusCode >= 307 ? { method, headers, payload } : {}, [
        ...redirects,
        statusCode,
      ])
    const isHtml = String(response.headers['content-type']).startsWith('text/html')
    return new Page(this, url, statusCode, redirects, body, isHtml ? await elementsOf(body) : [])
  }
}
