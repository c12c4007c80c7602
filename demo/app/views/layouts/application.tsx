import { R, type ViewProps } from 'magic-resource'
import type { ComponentChildren, VNode } from 'preact'
import { LanguageLink } from '../../components/language-link.js'

export default function Layout({ r, children }: ViewProps<object, { children: ComponentChildren }>): VNode {
  return (
    <html lang={r.locale}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{r.title} · Lindenhaus</title>
        <link rel="icon" href="/assets/leaf.svg" />
        <R.Stylesheet />
        <link rel="stylesheet" href="/assets/site.css" />
      </head>
      <body class="mr-app">
        <a class="mr-skip" href="#content">
          {r.t('skip_to_content')}
        </a>
        <header class="masthead">
          <R.LinkTo of="properties" to="properties::search#index" class="brand">
            <img src="/assets/leaf.svg" alt="" width="28" height="28" /> Lindenhaus
          </R.LinkTo>
          <R.Navigation />
          <LanguageLink />
        </header>
        <main id="content">
          {r.flashes.map(({ kind, text, content }) => (
            <p class={`mr-flash mr-flash-${kind}`} role={kind === 'alert' ? 'alert' : 'status'}>
              {content ?? text}
            </p>
          ))}
          {children}
        </main>
        <footer class="colophon">
          {r.t('colophon')}
          {r.shared.user && (
            <p>
              {r('sessions').t('sessions.signed_in_as', { name: r.shared.user.name })}{' '}
              <R.LinkTo of="passwords" to="passwords#edit" />
              {' · '}
              <R.LinkTo
                of="personal_tokens"
                to="personal_tokens#index"
                label={r('personal_tokens').t('personal_tokens.name_plural')}
              />
            </p>
          )}
        </footer>
      </body>
    </html>
  )
}
