import { memoize } from '../bounded-cache.js'
import { MissingViewError } from '../core/errors.js'
import { type Place, placeName } from '../core/place.js'
import type { ClassicTemplate, View, ViewSet } from '../core/view.js'
import { didYouMean } from '../words/did-you-mean.js'

/** The names that a page (`show`) or a partial (`_card`) is looked for under, in order. */
export function viewNames(place: Place, file: string): string[] {
  return place.chain.map((path) => [...path, file].join('/'))
}

/** The same for the partial of a slot. One with a folder, such as `layouts/head`, is looked for there alone. */
export function slotNames(place: Place | undefined, slot: string): string[] {
  if (slot.includes('/')) return [slot.replace(/[^/]+$/, '_$&')]
  return place ? viewNames(place, `_${slot}`) : []
}

/** The first of some views that exists. The app's own all come before the built-in ones. */
export function firstView(views: ViewSet, names: readonly string[]): View | ClassicTemplate | undefined {
  for (const name of names) {
    const file = views.unusable.get(name)
    if (file) throw new MissingViewError(`component in ${file}`, name, 'Make the view its default export.')
    const view = views.own.get(name)
    if (view) return view
  }
  return names.map((name) => views.builtIn.get(name)).find((view) => view !== undefined)
}

/** The page (`show`) or partial (`_card`) of a place, if there is any. */
export function viewAt(views: ViewSet, place: Place, file: string): View | ClassicTemplate | undefined {
  place.views ??= memoize((each) => firstView(views, viewNames(place, each)) ?? false)
  return place.views(file) || undefined
}

export function findPage(views: ViewSet, place: Place, name: string): View | ClassicTemplate {
  const page = viewAt(views, place, name)
  if (page) return page
  throw missingView(views, place, name)
}

const partialFile = memoize((name) => `_${name}`)

export function findPartial(views: ViewSet, place: Place, name: string): View {
  const partial = viewAt(views, place, partialFile(name))
  if (typeof partial !== 'function') throw missingView(views, place, `_${name}`)
  return partial
}

/** The layout of a given name, which must exist, or else that of the context, if there is any. */
export function findLayout(
  views: ViewSet,
  context: string,
  name?: string,
): View | ClassicTemplate | undefined {
  if (name === undefined) return firstView(views, layoutNames(context))
  const layout = firstView(views, [`layouts/${name}`])
  if (layout) return layout
  const advice = `Create it, or pass layout: false.${didYouMean(name, filesIn(views, ['layouts']))}`
  throw new MissingViewError(`layout "${name}"`, `layouts/${name}`, advice)
}

function missingView(views: ViewSet, place: Place, file: string): Error {
  const isPartial = file.startsWith('_')
  const name = file.slice(isPartial ? 1 : 0)
  const files = filesAt(views, place)
  const ofKind = files
    .filter((each) => each.startsWith('_') === isPartial)
    .map((each) => each.slice(isPartial ? 1 : 0))
  const tried = viewNames(place, file)
  const advice = files.includes(isPartial ? name : `_${name}`)
    ? `"${name}" is a ${isPartial ? 'page' : 'partial'}: the file of a partial, and only that, begins with an underscore.`
    : `Create app/views/${tried[0]}.tsx.${didYouMean(name, ofKind)}`
  const what = `${isPartial ? 'partial' : 'page'} "${name}" for ${placeName(place)}`
  return new MissingViewError(what, tried.join(', '), advice)
}

/** The pages (`show`) and partials (`_card`) that a place's lookup can find. */
export function filesAt(views: ViewSet, { chain }: Place): string[] {
  return filesIn(
    views,
    chain.map((path) => path.join('/')),
  )
}

function filesIn({ own, builtIn }: ViewSet, folders: readonly string[]): string[] {
  return [...own.keys(), ...builtIn.keys()].flatMap((name) => {
    const slash = name.lastIndexOf('/')
    return folders.includes(name.slice(0, slash)) ? [name.slice(slash + 1)] : []
  })
}

export function hasOwnView(views: ViewSet, place: Place, file: string): boolean {
  return hasOwnViews(views, place) && viewNames(place, file).some((name) => views.own.has(name))
}

const withOwnViews = new WeakMap<Place, boolean>()

export function hasOwnViews({ own }: ViewSet, place: Place): boolean {
  const folders = (): string[] => place.chain.map((path) => path.join('/'))
  const known =
    withOwnViews.get(place) ??
    [...own.keys()].some((name) => folders().includes(name.slice(0, name.lastIndexOf('/'))))
  withOwnViews.set(place, known)
  return known
}

/** Where a context's layout is looked for, in order. */
export function layoutNames(context: string): string[] {
  return [`layouts/${context}`, 'layouts/application']
}
