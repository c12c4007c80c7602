import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { modulesBelow, withoutExtension } from '../../app/app-files.js'

const notSources = /^(?:\..*|node_modules|dist|build|coverage|public|storage|tmp|vendor)$/

/** An app's modules, by their absolute paths without the extension. Tests and build output are left out. */
export function sourceFiles(root: string): Map<string, string> {
  const files = new Map<string, string>()
  for (const entry of readdirSync(root, { withFileTypes: true })) {
    const path = join(root, entry.name)
    if (notSources.test(entry.name)) continue
    if (/(?<!\.(?:d|test|spec))\.[cm]?[jt]sx?$/.test(entry.name)) {
      // The listing is sorted, so `a.ts` replaces its compiled `a.js`.
      files.set(withoutExtension(path), path)
    } else if (entry.isDirectory() && !holdsAnotherApp(path)) {
      for (const [name, file] of modulesBelow(path)) files.set(join(path, name), file)
    }
  }
  return files
}

/** True also for the compiled copy of this one. */
function holdsAnotherApp(folder: string): boolean {
  return ['config/routes.js', 'config/routes.ts'].some((name) => existsSync(join(folder, name)))
}
