import { readFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { type Program, parseSync } from 'oxc-parser'
import { withoutExtension } from '../../app/loading/app-files.js'
import { kindTakenBy, type Mention, type Sighting, type Source } from './mention.js'
import { sightPatterns } from './sight-patterns.js'
import { bare, propertiesOf } from './syntax.js'

const moduleExtension = /\.[cm]?[jt]sx?$/

/** Reads a module, or a classic template. */
export function readSource(file: string): Source {
  const text = readFileSync(file, 'utf8')
  const lines = text.split('\n')
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length

  function mentionOf({ offset, ...sighting }: Sighting): Mention {
    const line = lineAt(offset)
    const isIgnored = [lines[line - 2], lines[line - 1]].some((each) =>
      each?.includes('magic-resource-ignore'),
    )
    return { ...sighting, file, line, code: lines[line - 1]?.trim() ?? '', isIgnored }
  }

  if (!moduleExtension.test(file)) {
    return {
      mentions: sightInTemplate(text).map(mentionOf),
      imports: [],
      keyLines: new Map(),
      syntaxErrors: [],
    }
  }
  const { program, module, errors } = parseSync(file, text, file.endsWith('.js') ? { lang: 'jsx' } : {})
  const role = basename(dirname(file)) === 'config' ? withoutExtension(basename(file)) : undefined
  const requests = [...module.staticImports, ...module.staticExports.flatMap(({ entries }) => entries)]
  return {
    mentions: sightPatterns(program, role).map(mentionOf),
    imports: requests
      .flatMap(({ moduleRequest }) => (moduleRequest?.value.startsWith('.') ? moduleRequest.value : []))
      .map((specifier) => resolve(dirname(file), specifier.replace(moduleExtension, ''))),
    keyLines: new Map(exportedKeys(program).map(([key, offset]) => [key, lineAt(offset)])),
    syntaxErrors: errors.map(({ message, labels }) => ({
      file,
      line: lineAt(labels[0]?.start ?? 0),
      message,
    })),
  }
}

/** Those of the object in `export default call(..., { ... })`. */
function exportedKeys({ body }: Program): [key: string, offset: number][] {
  const exported = body.find((statement) => statement.type === 'ExportDefaultDeclaration')
  const value = exported && bare(exported.declaration)
  const properties = propertiesOf(value?.type === 'CallExpression' ? value.arguments.at(-1) : value)
  return [...properties].map(([key = '', { start }]) => [key, start])
}

/** Each engine has a syntax of its own, so this finds only plain calls: `r.t('title')`, `r(user).render('users/card')`. */
function sightInTemplate(text: string): Sighting[] {
  return [...text.matchAll(/\br(\([^()]*\))?\.(\w+)\(\s*(['"])(.*?)\3\s*([,)])/g)].flatMap(
    (match): Sighting[] => {
      const [, other, member, , pattern, next] = match
      const kind = kindTakenBy(member)
      const turns = other ? [{ to: 'other', name: undefined } as const] : []
      return kind
        ? [{ kind, pattern, turns, offset: match.index, isConditional: true, hasValues: next === ',' }]
        : []
    },
  )
}
