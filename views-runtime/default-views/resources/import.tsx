import type { VNode } from 'preact'
import { R } from '../../components/index.js'
import { useOutline } from '../../display/use-outline.js'
import type { ViewProps } from '../../handle/view-handle.js'
import type { ImportLocals } from '../../lists/import-locals.js'

export default function Import({
  r,
  parent,
  templates,
  back,
  alert,
  preview,
}: ViewProps<object, ImportLocals>): VNode {
  const { names, returnTo } = useOutline()
  r.title = r.t('title_action', { label: r.t('button_import'), name: names.plural })
  const cancel = (
    <a class="mr-button" href={back}>
      {r.t('form_cancel')}
    </a>
  )
  const form = (
    <R.FormFor
      to="import"
      params={{ _return: returnTo }}
      class="mr-import"
      enctype="multipart/form-data"
      data-turbo="false"
    >
      {() => (
        <>
          {alert && (
            <p class="mr-errors" role="alert" tabindex={-1} autofocus>
              {alert}
            </p>
          )}
          {preview && <R.Render view="import_preview" preview={preview} />}
          <div class="mr-field">
            <label class="mr-label" for="import_file">
              {preview ? r.t('import_other_file', { name: preview.fileName }) : r.t('import_file')}
            </label>
            <input
              class="mr-control"
              id="import_file"
              type="file"
              name="file"
              required={!preview}
              aria-describedby={preview ? undefined : 'import_hint'}
            />
            {!preview && (
              <p class="mr-hint" id="import_hint">
                {r.t('import_hint')}
              </p>
            )}
          </div>
          {!preview && (
            <p>
              {r.t('import_template')}{' '}
              <a href={templates.xlsx} download>
                Excel
              </a>
              {' · '}
              <a href={templates.csv} download>
                CSV
              </a>
            </p>
          )}
          <div class="mr-actions">
            {preview?.confirmation && (
              <button type="submit" class="mr-submit" name="confirm" value={preview.confirmation}>
                {r.t('button_import')}
              </button>
            )}
            <button type="submit" class={preview?.confirmation ? 'mr-button' : 'mr-submit'}>
              {r.t(preview ? 'import_refresh' : 'import_preview')}
            </button>
            {cancel}
          </div>
          {preview && <R.Render view="import_changes" preview={preview} />}
        </>
      )}
    </R.FormFor>
  )
  return (
    <div class={preview ? undefined : 'mr-narrow'}>
      <R.Render view="page_header" parent={parent} />
      {preview ? form : <div class="mr-panel mr-sheet">{form}</div>}
    </div>
  )
}
