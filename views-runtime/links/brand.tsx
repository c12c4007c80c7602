import type { VNode } from 'preact'
import { otherScope, type Visit } from '../core/scope.js'
import { openPath } from '../paths/open-path.js'
import { useScope } from '../rendering/current-scope.js'

/** Whether a logo is a URL or a path, and so no file of `app/assets`. */
export function isUrl(logo: string): boolean {
  return /^(?:\/|[a-z]+:)/i.test(logo)
}

function logoUrl(visit: Visit): string | undefined {
  const { logo } = visit.site.brand
  return logo === undefined || isUrl(logo) ? logo : visit.assetPath(`assets/${logo}`)
}

/** The app's logo and name, as a link to its root route where the user may follow that. */
export function BrandLink(): VNode | null {
  const { visit } = useScope()
  const { site } = visit
  const { name } = site.brand
  const logo = logoUrl(visit)
  if (!name && !logo) return null
  const root = site.routes.find((route) => route.name === 'root')
  const href =
    name && root
      ? openPath(otherScope(visit.scope, root.resource), site.place(root.resource, root.context), root.action)
      : undefined
  return (
    <a class="mr-brand" href={href}>
      {logo && <img src={logo} alt="" />}
      {name}
    </a>
  )
}

/** What the browser's tab shows: the page's title with the app's name, and its logo. It belongs in a layout's `<head>`. */
export function DocumentTitle({ children }: { readonly children?: string }): VNode {
  const { visit } = useScope()
  const parts = new Set([children ?? visit.title, visit.site.brand.name].filter(Boolean))
  const logo = logoUrl(visit)
  return (
    <>
      <title>{[...parts].join(' · ')}</title>
      {logo && <link rel="icon" href={logo} />}
    </>
  )
}
