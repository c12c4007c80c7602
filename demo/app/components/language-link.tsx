import { type ActionPattern, useR } from 'magic-resource'
import type { VNode } from 'preact'

/** The pages that stand for what a submit shows: a form with errors, or a question. */
const forms: Readonly<Record<string, string>> = {
  create: 'new',
  update: 'edit',
  bulk: 'index',
  destroy: 'show',
}

/** A link to the current page in the other language. */
export function LanguageLink(): VNode {
  const r = useR()
  const [locale, label] = r.locale === 'de' ? ['en', 'English'] : ['de', 'Deutsch']
  const page = (forms[r.action] ?? r.action) as ActionPattern
  const query = new URLSearchParams(/\?.*/.exec(r.shared.url)?.[0])
  const back = query.get('_return')
  if (back) query.set('_return', back.replace(/^(?:\/(?:en|de)\b)?/, `/${locale}`))
  // magic-resource-ignore: the pattern is the action that is running
  const own = () => r.pathTo(page, { locale }) + (query.size > 0 ? `?${query}` : '')
  const href = r.resourceName === 'errors' ? r.path('root', { locale }) : own()
  return (
    <a class="language" href={href} lang={locale} hreflang={locale}>
      {label}
    </a>
  )
}
