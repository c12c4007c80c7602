import { type ActionPattern, useR } from 'magic-resource'
import type { VNode } from 'preact'

/** The pages that a failed submit shows. */
const forms: Readonly<Record<string, string>> = { create: 'new', update: 'edit' }

/** A link to the current page in the other language. */
export function LanguageLink(): VNode {
  const r = useR()
  const [locale, label] = r.locale === 'de' ? ['en', 'English'] : ['de', 'Deutsch']
  const page = (forms[r.action] ?? r.action) as ActionPattern
  // magic-resource-ignore: the pattern is the action that is running
  const href = r.resourceName === 'errors' ? r.path('root', { locale }) : r.pathTo(page, { locale })
  return (
    <a class="language" href={href} lang={locale} hreflang={locale}>
      {label}
    </a>
  )
}
