import type { VNode } from 'preact'
import { useScope } from '../rendering/current-scope.js'

/** Links the stylesheet of the default views. It belongs in a layout's `<head>`. */
export function Stylesheet(): VNode {
  return <link rel="stylesheet" href={useScope().visit.assetPath('style.css')} />
}
