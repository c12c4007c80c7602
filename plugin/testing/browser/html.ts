import type { DefaultTreeAdapterMap } from 'parse5'

export type Element = DefaultTreeAdapterMap['element']
type Node = DefaultTreeAdapterMap['node']

/** A page's elements, in order. */
export async function elementsOf(html: string): Promise<Element[]> {
  const { parse } = await import('parse5').catch(() => {
    throw new Error('To read pages, these tests need a package. Run "npm install --save-dev parse5".')
  })
  return descendants(parse(html))
}

export function descendants(node: Node): Element[] {
  return ('childNodes' in node ? node.childNodes : []).flatMap((child) =>
    'tagName' in child ? [child, ...descendants(child)] : [],
  )
}

export function attribute({ attrs }: Element, name: string): string | undefined {
  return attrs.find((each) => each.name === name)?.value
}

export function has(element: Element, name: string): boolean {
  return attribute(element, name) !== undefined
}

export function rawText(node: Node): string {
  if ('value' in node) return node.value
  return 'childNodes' in node && !['script', 'style'].includes(node.nodeName)
    ? node.childNodes.map(rawText).join('')
    : ''
}

export function textOf(node: Node): string {
  return rawText(node).replace(/\s+/g, ' ').trim()
}
