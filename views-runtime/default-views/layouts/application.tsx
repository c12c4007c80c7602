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
        <R.Title>{r.title ?? useOutline().names.plural}</R.Title>
        <R.Stylesheet />
        <R.Slot view="layouts/head" />
      </head>
      <body class="mr-app">
        <a class="mr-skip" href="#content">
          {r.t('skip_to_content')}
        </a>
        <header class="mr-shell">
          <R.Brand />
          <button type="button" class="mr-button mr-menu-button" popovertarget="mr-menu">
            {r.t('navigation_open')}
          </button>
          <div id="mr-menu" class="mr-menu" popover="auto">
            <R.GlobalSearch />
            <R.Navigation collapse />
            <R.Slot view="layouts/sidebar" />
          </div>
        </header>
        <main id="content">
          <R.Slot view="layouts/top" />
          {r.flashes.map(({ kind, text, content }) => (
            <p class={`mr-flash mr-flash-${kind}`} role={kind === 'alert' ? 'alert' : 'status'}>
              {content ?? text}
            </p>
          ))}
          {children}
        </main>
        <R.Slot view="layouts/footer" />
      </body>
    </html>
  )
}
