import { existsSync } from 'node:fs'
import { lineEndOf } from '../code/edit-source.js'
import { type Changes, readIfExists } from '../code/write-files.js'
import { fromProject, projectFile } from '../folders.js'
import type { Manifest } from './manifest.js'

// The tsconfig.json that an app has already. It may have comments, so it is edited as text.

function withoutComments(text: string): string {
  return text.replace(/("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[\s\S]*?\*\//g, '$1')
}

/** Whether the compiler takes only src/, so that files beside it would fail the build or move its output. */
export function compilesOnlySrc(): boolean {
  const settings = withoutComments(readIfExists(projectFile('tsconfig.json')))
  const root = /"rootDir"\s*:\s*"([^"]*)"/.exec(settings)?.[1]
  const included = /"include"\s*:\s*\[([^\]]*)\]/.exec(settings)?.[1]?.match(/[^\s",]+/g)
  const folders = root === undefined ? included : [root]
  return existsSync(projectFile('src')) && !!folders?.every((path) => /^(?:\.\/)?src(?:\/|$)/.test(path))
}

/** Adds what views need. Where the app has JSX of another kind, that is left to the user. */
export function tsconfigChanges({ dependencies, devDependencies }: Manifest): Changes {
  const file = projectFile('tsconfig.json')
  const text = readIfExists(file)
  const settings = withoutComments(text)
  if (text === '' || settings.includes('"preact"')) return {}
  const wanted = ['"jsx": "react-jsx"', '"jsxImportSource": "preact"']
  const missing = wanted.filter((line) => !settings.replace(/\s*:\s*/g, ': ').includes(line))
  const opening = /"compilerOptions"\s*:\s*\{(?=\s*?([ \t]*)[^\s}])/.exec(text)
  const hasOtherJsx =
    'react' in { ...dependencies, ...devDependencies } ||
    missing.some((line) => settings.includes(line.replace(/:.*/, '')))
  const lacksFolders = fromProject('.') === '' && /"(?:include|files|rootDir)"/.test(settings)
  const notes = lacksFolders ? ['In tsconfig.json, include app, config and db.'] : []
  if (!opening || hasOtherJsx) return { notes: [...notes, `In tsconfig.json, set ${wanted.join(' and ')}.`] }
  const added = missing.map((line) => `${lineEndOf(text)}${opening[1]}${line},`).join('')
  const edited = text
    .replace(opening[0], `$&${added}`)
    .replace(/"((?:\.\/)?src\/\*\*\/\*\.ts)"(?!.*\.tsx")/s, '"$1", "$1x"')
  return { files: { [file]: edited }, notes }
}
