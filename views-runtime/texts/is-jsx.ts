import { isValidElement, type VNode } from 'preact'

/** Whether a value is JSX, or a list that holds some. */
export function isJsx(value: unknown): value is VNode | VNode[] {
  if (Array.isArray(value)) return value.some(isJsx)
  // Preact 10 alone takes any object without a prototype for an element.
  return isValidElement(value) && 'constructor' in value
}
