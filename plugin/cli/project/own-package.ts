import { createRequire } from 'node:module'

interface OwnPackage {
  readonly version: string
  readonly dependencies: Readonly<Record<string, string>>
  readonly devDependencies: Readonly<Record<string, string>>
}

/** The package.json of magic-resource itself. */
export const ownPackage: OwnPackage = createRequire(import.meta.url)('magic-resource/package.json')
