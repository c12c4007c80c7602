import { existsSync, readFileSync } from 'node:fs'
import { isMap } from '../../app/expectations.js'
import { lineEndOf } from '../code/edit-source.js'
import type { Files } from '../code/write-files.js'
import { projectFile, projectFolder } from '../folders.js'
import { ownPackage } from '../project/package-files.js'
import { InvalidProjectError } from '../terminal/errors.js'

type ManifestSection = Readonly<Record<string, string>>

export interface Manifest {
  readonly type?: string
  readonly scripts?: ManifestSection
  readonly dependencies?: ManifestSection
  readonly devDependencies?: ManifestSection
}

/** The app's package.json, and a way to write a changed one in the same layout. */
export function readManifest(): { manifest: Manifest; format(manifest: Manifest): string } {
  if (!existsSync(projectFile('package.json'))) {
    throw new InvalidProjectError(`There is no package.json in ${projectFolder}. Run "npm init -y" first.`)
  }
  const text = readFileSync(projectFile('package.json'), 'utf8').replace(/^\uFEFF/, '')
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? '  '
  return {
    manifest: parse(text),
    format: (manifest) => `${JSON.stringify(manifest, null, indent)}\n`.replaceAll('\n', lineEndOf(text)),
  }
}

function parse(text: string): Manifest {
  try {
    const manifest: unknown = JSON.parse(text)
    if (isMap(manifest)) return manifest
    throw new TypeError('It holds no object')
  } catch (error) {
    throw new InvalidProjectError(`package.json cannot be read: ${(error as Error).message}.`)
  }
}

/** Adds the packages that the app lacks, in the versions that magic-resource is tested with. */
export function withPackages(
  manifest: Manifest,
  runtime: readonly string[],
  development: readonly string[],
): Manifest {
  const versions: ManifestSection = {
    ...ownPackage.devDependencies,
    ...ownPackage.dependencies,
  }
  const present = { ...manifest.dependencies, ...manifest.devDependencies }
  function add(section: ManifestSection | undefined, names: readonly string[]): ManifestSection {
    const added = names
      .filter((name) => !(name in present))
      .map((name) => [name, versions[name] ?? 'latest'] as const)
    if (added.length === 0) return section ?? {}
    return Object.fromEntries(
      [...Object.entries(section ?? {}), ...added].sort(([a], [b]) => a.localeCompare(b, 'en')),
    )
  }
  return {
    ...manifest,
    dependencies: add(manifest.dependencies, runtime),
    devDependencies: add(manifest.devDependencies, development),
  }
}

/** Adds the scripts that the app lacks. What `npm init` writes for `test` counts as none. */
export function withScripts(manifest: Manifest, scripts: ManifestSection): Manifest {
  const own = Object.entries(manifest.scripts ?? {}).filter(
    ([, script]) => !script.includes('no test specified'),
  )
  const added = Object.entries(scripts).filter(([name]) => !own.some(([other]) => other === name))
  return { ...manifest, scripts: Object.fromEntries([...own, ...added]) }
}

/** The app's package.json with one more dependency. Undefined where it has that already. */
export function manifestWith(name: string): Files | undefined {
  const { manifest, format } = readManifest()
  return name in { ...manifest.dependencies, ...manifest.devDependencies }
    ? undefined
    : { [projectFile('package.json')]: format(withPackages(manifest, [name], [])) }
}
