import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { inspect } from 'node:util'
import type { Brand, NavigationEntry } from '../../views-runtime/core/site.js'
import { isUrl } from '../../views-runtime/links/brand.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import { type AppFolders, filesBelow, withoutExtension } from './app-files.js'
import { InvalidOptionError, MissingIconsError } from './errors.js'
import type { Config } from './load-modules.js'

// The files that the default layout shows around a page: the menu's icons, and the logo.

/** Undefined where the app has none. A compiler makes a `dist/app/assets` for scripts alone, so the source comes first. */
export function assetsFolder({ code, source }: AppFolders): string | undefined {
  return [source, code].map((root) => join(root, 'app/assets')).find(existsSync)
}

export function loadBrand({ options: { brand = {} }, folders }: Config): Brand {
  const { logo } = brand
  if (logo === undefined || isUrl(logo)) return brand
  const folder = assetsFolder(folders)
  const files = folder ? filesBelow(folder).map(([path]) => path) : []
  if (files.includes(logo)) return brand
  const expected = 'a file in app/assets, or a URL'
  throw new InvalidOptionError('brand.logo', expected, 'the options', inspect(logo), didYouMean(logo, files))
}

export function loadMenu({ options: { navigation = [] }, folders }: Config): NavigationEntry[] {
  return navigation.map((entry) => {
    if (typeof entry === 'string') return { to: entry }
    if (entry.icon === undefined) return entry
    const svg = entry.icon.includes('<svg') ? entry.icon : lucideIcon(entry.icon, folders)
    const icon = svg.slice(svg.indexOf('<svg')).replace('<svg', '<svg aria-hidden="true"')
    return { ...entry, icon: icon.replace(/\s+/g, ' ').replaceAll('> ', '>') }
  })
}

function lucideIcon(name: string, { code }: AppFolders): string {
  let folder: string
  try {
    folder = join(dirname(createRequire(join(code, 'app')).resolve('lucide-static/package.json')), 'icons')
  } catch (cause) {
    throw new MissingIconsError(name, { cause })
  }
  const file = join(folder, `${name}.svg`)
  if (existsSync(file)) return readFileSync(file, 'utf8')
  const advice = didYouMean(name, readdirSync(folder).map(withoutExtension))
  throw new InvalidOptionError(
    'icon',
    'the name of a Lucide icon, or an <svg>',
    'the menu',
    inspect(name),
    advice,
  )
}
