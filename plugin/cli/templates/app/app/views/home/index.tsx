import { R, type ViewProps } from 'magic-resource'

export default function Home({ r }: ViewProps) {
  r.title = r.t('heading')
  return (
    <>
      <header class="mr-header">
        <h1>{r.title}</h1>
      </header>
      <R.Navigation class="mr-tiles" aria-label={r.t('heading')} />
    </>
  )
}
