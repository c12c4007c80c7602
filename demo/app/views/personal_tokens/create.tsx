import { R, type ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import type { PersonalToken } from '../../models/personal_token.js'

export default function NewToken({ r, resource, token }: ViewProps<PersonalToken, { token: string }>): VNode {
  r.title = resource.name
  return (
    <div class="mr-narrow">
      <R.Render view="page_header" />
      <label class="mr-panel mr-sheet mr-field">
        <span class="mr-label">{r.t('shown_once')}</span>
        <input class="mr-control" type="text" value={token} readonly autocomplete="off" />
      </label>
    </div>
  )
}
