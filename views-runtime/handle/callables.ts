import { runInNewContext } from 'node:vm'

/**
 * Gives a maker of functions that inherit from `prototype`. Each hands what it was made with, and its argument, to `call`.
 *
 * `Object.setPrototypeOf` on each would be a twentieth of a long list's time. A function from a context of its own is born
 * with that context's `Function.prototype`, which nothing else uses, so that one is changed instead.
 */
export function callables<Instance extends object, State>(
  name: string,
  prototype: Instance,
  call: (state: State, argument: unknown) => unknown,
): (state: State) => Instance {
  const make = runInNewContext(
    `(call) => (state) => { const ${name} = (argument) => call(state, argument); return ${name} }`,
  )(call)
  const inherited: object = Object.getPrototypeOf(make)
  for (const key of Reflect.ownKeys(inherited)) Reflect.deleteProperty(inherited, key)
  Object.setPrototypeOf(inherited, prototype)
  // This loop has V8 lay out the prototype for quick access, twenty times as quick. Any use of an heir would, but not one
  // that goes through another context's `Function.prototype`.
  for (const _ in Object.create(prototype));
  return make
}
