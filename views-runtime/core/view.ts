import type { ComponentChildren } from 'preact'
import type { Locals } from './registry.js'

/** A page, a partial or a layout: any Preact component. */
export type View = ((props: never) => ComponentChildren) | (new (props: never) => { render: unknown })

/** A page or a layout in a classic template engine. */
export interface ClassicTemplate {
  /** The absolute path of its file. */
  readonly file: string
}

/** Views by name: `properties/crud/index`, `properties/_list_item`, `layouts/application`. */
export interface ViewSet {
  readonly own: ReadonlyMap<string, View | ClassicTemplate>
  /** What the package ships. Empty under `defaultViews: false`. */
  readonly builtIn: ReadonlyMap<string, View>
  /** The files in app/views that export no component by default, by the name they would have had. */
  readonly unusable: ReadonlyMap<string, string>
}

export type RenderedView = (props: Locals) => ComponentChildren
