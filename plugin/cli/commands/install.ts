import { existsSync, readFileSync } from 'node:fs'
import { appFolderIn, modulesBelow, withoutExtension } from '../../app/app-files.js'
import { defaultLimits } from '../../app/options.js'
import { type Files, onlyMissing, readIfExists, writeFiles } from '../code/write-files.js'
import { fromProject, inFolder, projectFile, projectFolder } from '../folders.js'
import { connectionFiles, databaseSource, migrateSource } from '../generators/database-files.js'
import { type Manifest, readManifest, withPackages, withScripts } from '../generators/manifest.js'
import { appForTests } from '../generators/resource/tests.js'
import { compilesOnlySrc, tsconfigChanges } from '../generators/tsconfig.js'
import { copyDefaultView, ownPackage, type Replacements, template } from '../project/package-files.js'
import { sourceFiles } from '../sources/source-files.js'
import type { Command } from '../terminal/command.js'
import { UsageError } from '../terminal/errors.js'
import { showFile } from '../terminal/output.js'

const configPath = 'config/magic-resource.ts'

const ignoredPaths = ['node_modules/', 'dist/', 'storage/', '.env']

export const install: Command = {
  name: 'install',
  summary: 'Set up magic-resource in an empty npm project or an existing Fastify app',
  details:
    'It writes the config file, routes, a layout and a locale file. Where they are missing, it adds a server with a front page, a database set-up, tsconfig.json, dependencies and scripts.',
  options: {
    database: {
      value: '<url>',
      summary:
        'A database that exists: a postgres:// or mysql:// URL, or the path of a SQLite file. It is saved in .env',
    },
    prefix: {
      value: '<path>',
      summary:
        'The path below which all pages lie. By default /admin for a server in src/, and otherwise none',
    },
    force: {
      summary:
        'Replace the routes, the layout, the locale file, and a config file that does not set authorize',
    },
  },
  async run({ values: { database, prefix }, switches }) {
    if (prefix !== undefined && !/^\/[\w/-]*$/.test(prefix))
      throw new UsageError('--prefix takes a path such as /admin, or / for none.')
    const isNew = !['routes', 'magic-resource'].some((name) => modulesBelow('config').has(name))
    const folder = isNew && compilesOnlySrc() ? 'src' : appFolderIn(projectFolder)
    await inFolder(folder, async () => installHere(database, prefix, switches.has('force')))
    return 0
  },
}

function installHere(database: string | undefined, askedPrefix: string | undefined, force: boolean): void {
  const { manifest, format } = readManifest()
  const connection = database === undefined ? {} : connectionFiles(database)
  const sources = [...sourceFiles(process.cwd()).values()].map(showFile)
  const server = findServer(sources)
  // Code that is there already keeps its module system.
  const type = sources.length === 0 ? 'module' : manifest.type
  const completed = complete({ ...manifest, type }, fromProject(server ?? 'server.ts'))
  const tsconfig = tsconfigChanges(manifest)
  const prefix = (askedPrefix ?? (server && fromProject('.') ? '/admin' : '')).replace(/\/+$/, '')
  // A server or routes that are there may answer at / already.
  const getsFrontPage = (server === undefined || prefix !== '') && !modulesBelow('config').has('routes')

  const own = configFiles(getsFrontPage || existsSync('app/views/home/index.tsx'), prefix)
  const project: Files = {
    ...(server === undefined && serverFiles(sources, getsFrontPage, prefix)),
    // The front page shows the menu, and so leads to whatever the generators add to that.
    ...(getsFrontPage &&
      appFiles(['app/views/home/index.tsx', 'config/locales/en/home.yml', 'config/navigation.ts'])),
    ...(!('db/database.ts' in connection) && { 'db/database.ts': databaseSource(false) }),
    'db/migrate.ts': migrateSource(
      type === 'module',
      completed.dependencies?.kysely ?? completed.devDependencies?.kysely,
    ),
    [projectFile('tsconfig.json')]: template(
      'app/tsconfig.json',
      server?.endsWith('js') ? { '"strict": true,': '"strict": true,\n    "allowJs": true,' } : {},
    ),
  }
  writeFiles({
    ...(force ? keepingAccess(own) : onlyMissing(withoutTwins(own, sources))),
    ...onlyMissing(withoutTwins(project, sources)),
    ...tsconfig.files,
    ...gitignore(),
    ...connection,
    ...(format(completed) !== format(manifest) && { [projectFile('package.json')]: format(completed) }),
  })
  // This reads db/database.ts, so it comes after the files are written.
  const builder = server === undefined ? undefined : appForTests()
  const test = builder && appFiles(['test/resources.test.ts'], { '../app.js': builder.module })
  writeFiles(onlyMissing({ ...builder?.files, ...test }))

  const steps = [
    ...manualSteps(server, prefix),
    ...(tsconfig.notes ?? []),
    ...firstCommands(manifest, database !== undefined),
  ]
  console.log(['\nNext:', ...steps.map((step) => `  ${step}`)].join('\n'))
}

function appFiles(paths: readonly string[], replacements?: Replacements): Files {
  return Object.fromEntries(paths.map((path) => [path, template(`app/${path}`, replacements)]))
}

function configFiles(hasFrontPage: boolean, prefix: string): Files {
  const limits = Object.entries(defaultLimits).map(([name, value]) => `${name}: ${value}`)
  return {
    ...appFiles([configPath], {
      ...(prefix && { "// prefix: '/shop'": `prefix: '${prefix}'` }),
      'limits: {}': `limits: { ${limits.join(', ')} }`,
    }),
    ...appFiles(
      ['config/routes.ts'],
      hasFrontPage ? {} : { "({ root }) => {\n  root('home#index')\n}": '() => {}' },
    ),
    ...appFiles(['config/locales/en/resources.yml']),
    'app/views/layouts/application.tsx': copyDefaultView('layouts/application'),
  }
}

/** A fresh config file in place of one with `authorize` would open the app to everyone. */
function keepingAccess(files: Files): Files {
  const code = readIfExists(configPath).replace(/^\s*\/\/.*/gm, '')
  if (!/\bauthorize\b/.test(code)) return files
  console.log(`  keep    ${configPath}, which sets authorize`)
  return Object.fromEntries(Object.entries(files).filter(([path]) => path !== configPath))
}

/** The file that starts the app. Another one may be the one that creates Fastify. */
function findServer(sources: readonly string[]): string | undefined {
  const code = sources.filter((file) => !/^tests?\//.test(file))
  const creator = code.find(createsFastify)
  const listens = (file: string): boolean => readFileSync(file, 'utf8').includes('.listen(')
  return creator === undefined || listens(creator) ? creator : (code.find(listens) ?? creator)
}

function createsFastify(file: string): boolean {
  const text = readFileSync(file, 'utf8')
  return /['"]fastify['"]/.test(text) && /\bfastify(?:['"]\))?\(|\.listen\(/i.test(text)
}

function serverFiles(sources: readonly string[], hasFrontPage: boolean, prefix: string): Files {
  const appModule = sources.some((source) => withoutExtension(source) === 'app') ? 'build-app' : 'app'
  return {
    [`${appModule}.ts`]: template('app/app.ts'),
    ...appFiles(['server.ts', 'test/resources.test.ts', ...(hasFrontPage ? ['test/home.test.ts'] : [])], {
      '/app.js': `/${appModule}.js`,
      "inject('/')": `inject('${prefix || '/'}')`,
    }),
  }
}

/** Leaves out `config/routes.ts` where the app has `config/routes.js`, which it would hide. */
function withoutTwins(files: Files, sources: readonly string[]): Files {
  const hasTwin = (path: string): boolean =>
    sources.some((source) => source !== path && withoutExtension(source) === withoutExtension(path))
  return Object.fromEntries(Object.entries(files).filter(([path]) => !hasTwin(path)))
}

function complete(manifest: Manifest, server: string): Manifest {
  const scripted = withScripts(manifest, {
    start: `tsx ${server}`,
    dev: `magic-resource dev ${server}`,
    // Views are found by their files, so one that was deleted must not live on in dist/.
    build: `node -e "fs.rmSync('dist', { recursive: true, force: true })" && tsc`,
    test: `tsx --test ${fromProject('test')}/*.test.ts`,
  })
  const runtime = ['fastify', 'preact', 'kysely', 'libsql', 'mysql2', 'pg', 'zod', 'tsx']
  return withPackages(scripted, runtime, ['typescript', '@types/node', '@types/pg', 'parse5'])
}

/** Keeps the database and its password out of the repository. */
function gitignore(): Files {
  const text = readIfExists(projectFile('.gitignore'))
  const listed = text.split(/\r?\n/).map((line) => line.replaceAll('/', ''))
  const missing = ignoredPaths.filter((path) => !listed.includes(path.replaceAll('/', '')))
  return missing.length === 0
    ? {}
    : { [projectFile('.gitignore')]: `${text.replace(/[^\n]$/, '$&\n')}${missing.join('\n')}\n` }
}

function manualSteps(server: string | undefined, prefix: string): string[] {
  if (server === undefined || /magic-resource|buildApp/.test(readFileSync(server, 'utf8'))) return []
  return [
    `In ${fromProject(server)}, import magicResource from 'magic-resource' and { migrate } from db/migrate.js, and add:`,
    '    await migrate()',
    '    await fastify.register(magicResource)',
    `The pages are then at ${prefix || '/'}, for this machine only. To let your own sign-in decide, see docs/existing-app.md.`,
  ]
}

function firstCommands({ dependencies, devDependencies }: Manifest, hasDatabase: boolean): string[] {
  // The package is not on npm, where a range of versions would look for it.
  const isListed = 'magic-resource' in { ...dependencies, ...devDependencies }
  const installation = isListed
    ? ['npm install']
    : ['npm pack <your checkout of magic-resource>', `npm install ./magic-resource-${ownPackage.version}.tgz`]
  const generator = hasDatabase ? 'from-database' : 'resource books title:string pages:integer'
  return [...installation, `npx magic-resource generate ${generator}`, 'npm run dev']
}
