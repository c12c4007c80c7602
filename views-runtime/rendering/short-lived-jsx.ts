import { h, type VNode } from 'preact'
import { jsx } from 'preact/jsx-runtime'

// V8 decides once whether the objects of a literal live long, by those that the next garbage collection finds. If the first
// page is rendered while the boot's garbage is being marked, nearly all its elements are found. Every later element is then
// made in the old generation, where it keeps its whole request, and a list is three times slower for the life of the process.

function lastOfMany(make: () => VNode): VNode {
  for (let made = 1; made < 1000; made++) make()
  return make()
}

/** That collection finds one in a thousand. It must find one, or it decides nothing. */
export const survivors: readonly VNode[] = [() => jsx('i', {}), () => h('i', null)].map(lastOfMany)
