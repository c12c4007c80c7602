import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'

/** A folder with these files, removed when the test ends. */
export function folderWith(t, files: Record<string, string | Buffer>, parent = tmpdir()) {
  mkdirSync(parent, { recursive: true })
  const root = mkdtempSync(join(parent, 'magic-resource-'))
  t.after(() => rmSync(root, { recursive: true, force: true }))
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
  return root
}

/** The same inside this package, where the files can import it and its dependencies by name. */
export function appFolderWith(t, files: Record<string, string | Buffer>) {
  return folderWith(t, files, join(import.meta.dirname, '../../tmp'))
}

/** A whole picture of one pixel. More bytes may follow it. */
export const png = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==',
  'base64',
)
