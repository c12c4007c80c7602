import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { parseSync } from 'oxc-parser'
import { modulesBelow } from '../../../app/loading/app-files.js'
import { addRoute } from '../../code/add-route.js'
import { appendItem } from '../../code/append-item.js'
import { importLine } from '../../code/import-line.js'
import type { Files } from '../../code/write-files.js'
import { sourceFiles } from '../../sources/source-files.js'
import { descendantsOf, nameOf } from '../../sources/syntax.js'
import { showFile } from '../../terminal/location.js'
import { menuFile } from '../app/menu-file.js'

/** The changed files, or else what must be done by hand. */
export type Wiring = Files | string

const read = (file: string): string => readFileSync(file, 'utf8')

function withImport(source: string, line: string): string {
  const last = [...source.matchAll(/^(?:import .*|\} )from ['"].*$/gm)].at(-1)
  const end = last ? last.index + last[0].replace(/\r$/, '').length : 0
  return `${source.slice(0, end)}${last ? `\n${line}` : `${line}\n`}${source.slice(end)}`
}

const routes = [
  ['resource', `'session', { only: ['new', 'create', 'destroy'], fastify: limitAttempts }`],
  ['resource', `'password', { only: ['edit', 'update'], fastify: limitAttempts }`],
  ['resources', `'password_resets', { only: ['new', 'create', 'edit', 'update'], fastify: limitAttempts }`],
] as const

function wireRoutes(): Wiring {
  const found = modulesBelow('config').get('routes')
  const file = found ? showFile(found) : 'config/routes.ts'
  const line = importLine('limitAttempts', 'app/auth/authentication.ts', file)
  const source = routes.reduce(
    (text, [call, args]) => text && addRoute(file, text, args, call),
    found && read(file),
  )
  if (!source)
    return `Add to your routes:\n${[line, ...routes.map(([call, args]) => `${call}(${args})`)].map((each) => `  ${each}`).join('\n')}`
  const menu = menuFile([
    'passwords#edit',
    'sessions#new',
    { to: 'sessions#destroy', more: 'confirm: false' },
  ])
  return { [file]: withImport(source, line), ...menu }
}

const options = {
  strictAccess: 'true',
  authorize: '({ user }) => abilityOf(user)',
  shared: '({ user }) => ({ user })',
}

function wireConfig(): Wiring {
  const file = 'config/magic-resource.ts'
  const line = importLine('abilityOf', 'app/auth/ability.ts', file)
  const byHand = `Every resource stays open until ${file} has:\n  ${[line, ...Object.entries(options).map((each) => `${each.join(': ')},`)].join('\n  ')}`
  let source = existsSync(file) ? read(file) : ''
  for (const [name, value] of Object.entries(options)) {
    const call = descendantsOf(parseSync(file, source).program).find(
      (node) => node.type === 'CallExpression' && nameOf(node.callee) === 'defineConfig',
    )
    const literal = call?.type === 'CallExpression' ? call.arguments[0] : undefined
    if (literal?.type !== 'ObjectExpression') return byHand
    const own = literal.properties.find((each) => nameOf(each) === name)
    if (own && source.slice(own.start, own.end) !== `${name}: ${value}`) return byHand
    const example = new RegExp(`// ${name}: .*,(?=\\r?$)`, 'm')
    if (!own)
      source = example.test(source)
        ? source.replace(example, `${name}: ${value},`)
        : appendItem(source, literal, `${name}: ${value}`)
  }
  return { [file]: source.includes(line) ? source : withImport(source, line) }
}

const registration = /^([ \t]*)await (\w+)\.register\(magicResource\b/m

export function withAuthentication(file: string, source: string): string {
  return withImport(source, importLine('addAuthentication', 'app/auth/authentication.ts', file)).replace(
    registration,
    '$1await addAuthentication($2)\n$&',
  )
}

function wireServer(): Wiring {
  const files = [
    ...sourceFiles(process.cwd()).values(),
    ...(existsSync('test/build-app.ts') ? ['test/build-app.ts'] : []),
  ]
    .map(showFile)
    .filter((file) => registration.test(read(file)))
  if (files.length === 0)
    return 'Before you register magicResource, import addAuthentication from app/auth/authentication.js and add:\n  await addAuthentication(fastify)'
  return Object.fromEntries(
    files
      .filter((file) => !read(file).includes('addAuthentication'))
      .map((file) => [file, withAuthentication(file, read(file))]),
  )
}

function wireLayout(): Wiring {
  const file = 'app/views/layouts/application.tsx'
  const source = existsSync(file) ? read(file) : ''
  const footer = `
$1{r.shared.user && (
$1  <footer class="mr-footer">{r('sessions').t('sessions.signed_in_as', { email: r.shared.user.email })}</footer>
$1)}`
  const fits = /\(\{ r\b/.test(source) && !source.includes('r.shared.user')
  return fits ? { [file]: source.replace(/^( *)<\/main>/m, `$&${footer}`) } : {}
}

/** The generated tests visit pages that now need a sign-in. */
export function signedInTests(appModule: string): Files {
  const line = `import { buildApp } from '${appModule}'`
  const files = (existsSync('test') ? readdirSync('test') : [])
    .filter((name) => name.endsWith('.test.ts') && name !== 'auth.test.ts')
    .map((name) => `test/${name}`)
  const users = '{ users: { guest: () => {}, user: signIn } }'
  const changed = (source: string): string =>
    source.includes('resourceTests(buildApp)')
      ? withImport(source, "import { signIn } from './signed-in-app.js'")
          .replace('resourceTests(buildApp)', 'resourceTests(buildApp, options)')
          .replace(/^\/\/ It reads|^test\(/m, `const options = ${users}\n\n$&`)
      : source.replace(line, "import { buildApp } from './signed-in-app.js'")
  return Object.fromEntries(
    files.filter((file) => read(file).includes(line)).map((file) => [file, changed(read(file))]),
  )
}

export function wireApp(): Wiring[] {
  return [wireRoutes(), wireConfig(), wireServer(), wireLayout()]
}
