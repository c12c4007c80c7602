import { join, relative, resolve, sep } from 'node:path'

// An app's files may lie in src/. Generators then work in that folder, while the app's own code runs in the project's.

/** Where the command was run. It holds package.json. */
export const projectFolder = process.cwd()

/** A file of the project, such as package.json, as a path from the working directory. */
export function projectFile(name: string): string {
  return relative('.', join(projectFolder, name))
}

/** A path from the working directory, as the user would write it. */
export function fromProject(path: string): string {
  return relative(projectFolder, resolve(path)).replaceAll(sep, '/')
}

export async function inFolder<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const before = process.cwd()
  process.chdir(folder)
  try {
    return await work()
  } finally {
    process.chdir(before)
  }
}
