import type { ComponentChildren, JSX } from 'preact'
import { isAllowed } from '../core/ability.js'
import { subjectScope } from '../core/scope.js'
import { requireTarget } from '../paths/find-target.js'
import { chooseRoute, pathOf } from '../paths/path-to.js'
import { asHtml } from '../rendering/condense.js'
import { useScope } from '../rendering/current-scope.js'
import { verbFormId } from '../rendering/elements.js'
import { attributesOf, type LinkOptions, labelOf, questionOf } from './link-options.js'
import { linkHtml } from './link-template.js'

type LinkAttributes = Omit<JSX.IntrinsicElements['a'], keyof LinkOptions | 'href' | 'ref' | 'type'> & {
  readonly disabled?: boolean
}

type LinkProps = LinkOptions & LinkAttributes

/** A link to an action: an `<a>` for GET, otherwise a button. It is left out where the user may not follow it. */
export function LinkTo(props: LinkProps): ComponentChildren {
  const scope = subjectScope(useScope(), props)
  const target = requireTarget(scope, props.to)
  if (!isAllowed(scope, target)) return null
  const chosen = chooseRoute(scope, target, props.params)
  const path = pathOf(scope, chosen, props.params)
  const question = questionOf(scope, target, props)
  const rest = { 'data-confirm': question, ...attributesOf(props), children: labelOf(scope, target, props) }
  if (question !== undefined) scope.visit.needsScript = true
  if (chosen.verb === 'GET') return <a href={path} {...rest} />

  scope.visit.needsVerbForm = true
  return (
    <button
      type="submit"
      form={verbFormId}
      formaction={path}
      name="_method"
      value={chosen.verb.toLowerCase()}
      {...rest}
    />
  )
}

Object.assign(LinkTo, { [asHtml]: linkHtml })

/** A link where `when` holds, otherwise its label alone. */
export function LinkToIf({ when, ...props }: LinkProps & { readonly when: unknown }): ComponentChildren {
  if (when) return <LinkTo {...(props as LinkProps)} />
  const scope = subjectScope(useScope(), props)
  return labelOf(scope, requireTarget(scope, props.to), props)
}

/** A link unless `when` holds, otherwise its label alone. */
export function LinkToUnless(props: LinkProps & { readonly when: unknown }): ComponentChildren {
  return LinkToIf({ ...props, when: !props.when })
}
