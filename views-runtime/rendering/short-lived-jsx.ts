import { h, type VNode } from 'preact'
import { jsx } from 'preact/jsx-runtime'

// V8 decides once whether the objects of a literal live long: when a garbage collection first finds a hundred of them. If the
// first page is rendered while the boot's garbage is being marked, nearly all its elements are found. Every later element is
// then made in the old generation, where it keeps its whole request, and a list is three times slower for good.

function oneInTen(make: () => VNode): VNode[] {
  const kept: VNode[] = []
  for (let made = 0; made < 2000; made++) {
    const element = make()
    if (made % 10 === 0) kept.push(element)
  }
  return kept
}

/** Enough elements for V8 to decide by, out of so many that it takes them for short-lived. */
export const survivors: readonly VNode[][] = [() => jsx('i', {}), () => h('i', null)].map(oneInTen)
