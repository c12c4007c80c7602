import type { ActionPattern, TextPattern } from './registry.js'
import type { Params } from './route.js'

export interface NavigationEntry {
  /** An action, with its resource: `properties::search#index`. */
  readonly to: ActionPattern
  readonly params?: Params
  /** The label, as it is. */
  readonly label?: string
  /** The text that labels the entry, in place of `menu_<action>`. */
  readonly labelKey?: TextPattern
  /** As on a link. `false` signs out without a question. */
  readonly confirm?: boolean | string
}

/** The app's menu, the default export of `config/navigation.ts`. */
export type Menu = readonly (ActionPattern | NavigationEntry)[]
