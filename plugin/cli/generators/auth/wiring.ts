import { existsSync, readdirSync } from 'node:fs'
import { parseSync } from 'oxc-parser'
import { addImport, appendItem } from '../../code/edit-source.js'
import { importLine, indented } from '../../code/expressions.js'
import { type Changes, type Files, readIfExists } from '../../code/write-files.js'
import { sourceFiles } from '../../sources/source-files.js'
import { callsOf, nameOf, propertiesOf } from '../../sources/syntax.js'
import { showFile } from '../../terminal/output.js'
import { addRoutes } from '../config-files.js'
import { abilityPath } from '../tenants.js'
import type { SignInNames } from './names.js'

// What `generate auth` changes in the files that an app has already.

const authenticationPath = 'app/auth/authentication.ts'

function wireRoutes({ sessions, passwords, resets, tokens, ...names }: SignInNames): Changes[] {
  const users = names.users.resource
  const people = `{ context: 'people', path: 'admin/${users}', as: 'admin_${users}', except: 'destroy' }`
  return addRoutes({
    calls: [
      ['resource', `'${sessions.singular}', { only: ['new', 'create', 'destroy'], fastify: limitAttempts }`],
      ['resource', `'${passwords.singular}', { only: ['edit', 'update'], fastify: limitAttempts }`],
      [
        'resources',
        `'${resets.resource}', { only: ['new', 'create', 'edit', 'update'], fastify: limitAttempts }`,
      ],
      ['resources', `'${tokens.resource}', { only: ['index', 'new', 'create', 'destroy'] }`],
      ['resources', `'${users}', ${people}, () => {\n    action('invite', 'disable', 'enable')\n  }`],
    ],
    imported: ['limitAttempts', authenticationPath],
    menu: [
      ...[`${users}::people#index`, `${tokens.resource}#index`, `${passwords.resource}#edit`].map((to) => ({
        to,
        more: 'last: true',
      })),
      { to: `${sessions.resource}#new`, more: 'last: true' },
      { to: `${sessions.resource}#destroy`, more: 'last: true, confirm: false' },
    ],
  })
}

const options = {
  authorize: '({ user }) => abilityOf(user)',
  actor: '({ user }) => user',
  shared: '({ user }) => ({ user })',
}

function wireConfig(): Changes {
  const file = 'config/magic-resource.ts'
  const line = importLine('abilityOf', abilityPath, file)
  const lines = [line, ...Object.entries(options).map(([name, value]) => `${name}: ${value},`)]
  const byHand = { notes: [`Every resource stays open until ${file} has:\n${indented(lines)}`] }
  let source = readIfExists(file)
  for (const [name, value] of Object.entries(options)) {
    const literal = callsOf(parseSync(file, source).program, 'defineConfig')[0]?.arguments[0]
    if (literal?.type !== 'ObjectExpression') return byHand
    const own = literal.properties.find((each) => nameOf(each) === name)
    if (own && name !== 'actor' && source.slice(own.start, own.end) !== `${name}: ${value}`) return byHand
    if (own) continue
    const example = new RegExp(`// ${name}: .*,(?=\\r?$)`, 'm')
    source = example.test(source)
      ? source.replace(example, `${name}: ${value},`)
      : appendItem(source, literal, `${name}: ${value}`)
  }
  return { files: { [file]: source.includes(line) ? source : addImport(source, line) } }
}

const registration = /^([ \t]*)await (\w+)\.register\(magicResource\b/m

const logHooks = 'hooks: { streamWrite: hideResetTokens }'

/** Undefined where the options of Fastify's logger are not written out in the file. */
function withLogHook(file: string, source: string): string | undefined {
  const { program } = parseSync(file, source)
  const [creation] = [...callsOf(program, 'Fastify'), ...callsOf(program, 'fastify')]
  const [options] = creation?.arguments ?? []
  if (creation && !options) return source
  const logger = propertiesOf(options).get('logger')
  if (logger?.type === 'ObjectExpression' && !propertiesOf(logger).has('hooks'))
    return appendItem(source, logger, logHooks)
  if (logger?.type !== 'Literal') return undefined
  return logger.value ? `${source.slice(0, logger.start)}{ ${logHooks} }${source.slice(logger.end)}` : source
}

/** For a file that registers the plugin. */
export function addAuthentication(file: string, source: string): Required<Changes> {
  const hooked = withLogHook(file, source)
  const names = hooked?.includes(logHooks) ? 'addAuthentication, hideResetTokens' : 'addAuthentication'
  const wired = (hooked ?? source).replace(registration, '$1await addAuthentication($2)\n$&')
  return {
    files: { [file]: addImport(wired, importLine(names, authenticationPath, file)) },
    notes: hooked ? [] : [logByHand],
  }
}

const logByHand = `To keep reset links out of the log, import hideResetTokens from app/auth/authentication.js, and give Fastify's logger:\n  ${logHooks}`

function wireServer(): Changes[] {
  const files = [
    ...new Set([...[...sourceFiles(process.cwd()).values()].map(showFile), 'test/build-app.ts']),
  ].filter((file) => registration.test(readIfExists(file)))
  const byHand =
    'Before you register magicResource, import addAuthentication from app/auth/authentication.js and add:\n  await addAuthentication(fastify)'
  return [
    ...files
      .filter((file) => !readIfExists(file).includes('addAuthentication'))
      .map((file) => addAuthentication(file, readIfExists(file))),
    { notes: files.every((file) => file.startsWith('test/')) ? [byHand, logByHand] : [] },
  ]
}

function wireLayout(sessions: string): Changes {
  const file = 'app/views/layouts/application.tsx'
  const source = readIfExists(file)
  const footer = `
$1{r.shared.user && (
$1  <footer class="mr-footer">{r('${sessions}').t('${sessions}.signed_in_as', { email: r.shared.user.email })}</footer>
$1)}`
  const fits = /\(\{ r\b/.test(source) && !source.includes('r.shared.user')
  return fits ? { files: { [file]: source.replace(/^( *)<\/main>/m, `$&${footer}`) } } : {}
}

export function wireApp(names: SignInNames): Changes[] {
  return [...wireRoutes(names), wireConfig(), ...wireServer(), wireLayout(names.sessions.resource)]
}

/** The generated tests visit pages that need a sign-in. Those of the `forbidden` resources cannot pass, and are skipped. */
export function signedInTests(appModule: string, forbidden: readonly string[]): Files {
  const line = `import { buildApp } from '${appModule}'`
  const skip = `{ skip: '${abilityPath} does not allow this' }`

  function changed(name: string, source: string): string {
    if (source.includes('resourceTests(buildApp)'))
      return addImport(source, "import { signIn } from './signed-in-app.js'")
        .replace('resourceTests(buildApp)', 'resourceTests(buildApp, options)')
        .replace(
          /^\/\/ It reads|^test\(/m,
          'const options = { users: { guest: () => {}, user: signIn } }\n\n$&',
        )
    const signedIn = source.replace(line, "import { buildApp } from './signed-in-app.js'")
    return forbidden.includes(name.replace(/_[^_]*$/, ''))
      ? signedIn.replace(/^test\('.*', /gm, `$&${skip}, `)
      : signedIn
  }

  return Object.fromEntries(
    (existsSync('test') ? readdirSync('test') : [])
      .filter((name) => name.endsWith('.test.ts') && name !== 'auth.test.ts')
      .filter((name) => readIfExists(`test/${name}`).includes(line))
      .map((name) => [`test/${name}`, changed(name, readIfExists(`test/${name}`))]),
  )
}
