import { R, useOutline, type ViewProps } from 'magic-resource'

export default function NewToken({ r, token }: ViewProps<object, { token: string }>) {
  const { names, trail } = useOutline()
  r.title = names.name
  return (
    <div class="mr-narrow">
      <R.Render view="page_header" />
      <div class="mr-panel mr-sheet mr-form">
        <div class="mr-field">
          <label class="mr-label" for="token">
            {r.t('shown_once')}
          </label>
          <input id="token" class="mr-control" type="text" value={token} readonly autocomplete="off" />
          <p class="mr-hint">{r.t('usage')}</p>
        </div>
        <div class="mr-actions">
          <a class="mr-button mr-button-primary" href={trail.at(-1)?.href}>
            {r.t('done')}
          </a>
        </div>
      </div>
    </div>
  )
}
