import type { ComponentChildren, VNode } from 'preact'
import type { ViewProps } from '../handle/view-handle.js'
import { useScope } from '../rendering/current-scope.js'
import { optionalText, text } from '../texts/translate.js'

/** The locals of an error page. */
export interface ErrorPageLocals {
  readonly status: number
  /** What went wrong. Unless `NODE_ENV` is `development` or `test`, it is there only where it is meant for visitors. */
  readonly error: { readonly message: string; readonly code?: string; readonly stack?: string } | undefined
}

export function ErrorPage({ r, status, error }: ViewProps<object, ErrorPageLocals>): VNode {
  const { visit } = useScope()
  const place = visit.site.place('errors', r.resourceContext)
  const say = (part: string): string =>
    optionalText(visit, place, `status_${status}_${part}`) ??
    text(visit, place, `status_${status < 500 ? 400 : 500}_${part}`)

  r.title = say('title')
  return (
    <section class="mr-error-page">
      <p class="mr-error-status">{status}</p>
      <h1>{r.title}</h1>
      <p>{say('text')}</p>
      {error && (
        <p>
          {error.code && <code>{error.code}</code>} {error.message}
        </p>
      )}
      {error?.stack && <pre>{error.stack}</pre>}
    </section>
  )
}

/** The layout of an error page where the app has none, or its own has failed. */
export function BareLayout({ r, children }: ViewProps<object, { children: ComponentChildren }>): VNode {
  return (
    <html lang={r.locale} dir={r.dir}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <title>{r.title}</title>
      </head>
      <body>
        <main>{children}</main>
      </body>
    </html>
  )
}
