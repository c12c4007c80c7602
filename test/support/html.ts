import { parse } from 'parse5'

function textOf(node) {
  return node.nodeName === '#text' ? node.value : (node.childNodes ?? []).map(textOf).join('')
}

function* descendants(node) {
  for (const child of node.childNodes ?? []) {
    if (child.tagName) yield child
    yield* descendants(child)
  }
}

/** The elements of one tag (or `*`) as a browser would parse them: `{ tag, text, ...attributes }`. */
export function elements(html, tag) {
  return [...descendants(parse(html))]
    .filter((node) => tag === '*' || node.tagName === tag)
    .map((node) => ({
      tag: node.tagName,
      text: textOf(node),
      ...Object.fromEntries(node.attrs.map(({ name, value }) => [name, value])),
    }))
}

/** The text of the first element of a tag. */
export function text(html, tag = 'body') {
  return elements(html, tag)[0]?.text
}

/** A page without the random part of its forms' stamps, so that two renderings can be compared. */
export const unstamped = (html) => html.replace(/(name="_form" value=")\S* \S*/g, '$1')
