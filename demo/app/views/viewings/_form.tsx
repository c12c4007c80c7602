import { R, type ViewProps } from 'magic-resource'
import type { ComponentChildren, VNode } from 'preact'
import { requestSchema, type Viewing, viewingSchema } from '../../models/viewing.js'

/** The form of guests and of agents. The children lead back to the property. */
export default function Form({ r, children }: ViewProps<Viewing, { children: ComponentChildren }>): VNode {
  return (
    <div class="mr-narrow">
      <div class="mr-header">
        <p class="mr-breadcrumbs">{children}</p>
        <h1>{r.title}</h1>
      </div>
      <R.FormFor
        to="save"
        schema={r.isContext('search') ? requestSchema : viewingSchema}
        class="mr-panel mr-sheet"
      >
        {(f) => (
          <>
            <f.Errors />
            <f.Inputs />
            <f.Submit />
          </>
        )}
      </R.FormFor>
    </div>
  )
}
