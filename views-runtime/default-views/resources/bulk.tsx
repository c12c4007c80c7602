import type { ComponentProps, VNode } from 'preact'
import { R } from '../../components/index.js'
import type { FormErrors } from '../../fields/form-errors.js'
import type { ViewProps } from '../../handle/view-handle.js'

interface Locals {
  readonly parent?: object
  /** What the action is called. */
  readonly label: string
  readonly count: number
  /** The number of chosen records that the user may not do this with. */
  readonly skipped: number
  /** The first few records' names. */
  readonly names: readonly string[]
  /** For a delete, the other records that go too, by kind: "2 albums". */
  readonly losses: readonly string[]
  /** The input that the action asks for, if any. */
  readonly schema?: ComponentProps<typeof R.FormFor>['schema']
  readonly errors?: FormErrors
  readonly collections?: Readonly<Record<string, readonly object[]>>
  readonly params: Readonly<Record<string, unknown>>
  /** What the form must send again, as names and values. */
  readonly fields: readonly (readonly [string, string])[]
  readonly back: string
}

export default function Bulk({
  r,
  parent,
  label,
  count,
  skipped,
  names,
  losses,
  schema,
  errors,
  collections,
  params,
  fields,
  back,
}: ViewProps<object, Locals>): VNode {
  r.title = r.t('title_bulk', { label, entries: r.t('index_total', { count }) })
  return (
    <div class="mr-narrow">
      <R.Render view="page_header" parent={parent} />
      <div class="mr-panel mr-sheet">
        <R.FormFor to="bulk" params={params} schema={schema} errors={errors} collections={collections}>
          {(f) => (
            <>
              <f.Errors />
              {fields.map(([name, value]) => (
                <input type="hidden" name={name} value={value} />
              ))}
              <ul class="mr-names">
                {names.map((name) => (
                  <li>{name}</li>
                ))}
                {count > names.length && <li>…</li>}
              </ul>
              {losses.length > 0 && <R.Render view="losses" losses={losses} />}
              {skipped > 0 && (
                <p>{r.t('bulk_skipped', { entries: r.t('index_total', { count: skipped }) })}</p>
              )}
              {schema && <f.Inputs />}
              <div class="mr-actions">
                <button type="submit" class="mr-submit">
                  {label}
                </button>
                <a class="mr-button" href={back}>
                  {r.t('form_cancel')}
                </a>
              </div>
            </>
          )}
        </R.FormFor>
      </div>
    </div>
  )
}
