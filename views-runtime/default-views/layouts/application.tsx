import type { ComponentChildren, VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'

export default function Layout({ r, children }: ViewProps<object, { children: ComponentChildren }>): VNode {
  return (
    <html lang={r.locale} dir={r.dir}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{r.title ?? useOutline().names.plural}</title>
        <R.Stylesheet />
      </head>
      <body class="mr-app">
        <a class="mr-skip" href="#content">
          {r.t('skip_to_content')}
        </a>
        <R.Navigation />
        <main id="content">
          {r.flashes.map(({ kind, text, content }) => (
            <p class={`mr-flash mr-flash-${kind}`} role={kind === 'alert' ? 'alert' : 'status'}>
              {content ?? text}
            </p>
          ))}
          {children}
        </main>
      </body>
    </html>
  )
}
