import { existsSync, readFileSync } from 'node:fs'
import { modulesBelow, withoutExtension } from '../../app/loading/app-files.js'
import { type Files, onlyMissing, writeFiles } from '../code/write-files.js'
import { appForTests } from '../generators/app/app-for-tests.js'
import { configTemplate, localeTemplate, routesTemplate } from '../generators/app/config-templates.js'
import { connectionFiles } from '../generators/app/connection-files.js'
import { copyDefaultView } from '../generators/app/copy-default-view.js'
import { databaseTemplate, migrateTemplate } from '../generators/app/database-templates.js'
import { frontPageFiles, frontPageTest } from '../generators/app/front-page-templates.js'
import { type Manifest, readManifest, withPackages, withScripts } from '../generators/app/manifest.js'
import {
  appTemplate,
  ignoredPaths,
  resourcesTest,
  serverTemplate,
  tsconfigTemplate,
} from '../generators/app/project-templates.js'
import { ownPackage } from '../project/own-package.js'
import { sourceFiles } from '../sources/source-files.js'
import type { Command } from '../terminal/command.js'
import { showFile } from '../terminal/location.js'

export const install: Command = {
  name: 'install',
  summary: 'Set up magic-resource in an empty npm project or an existing Fastify app',
  details:
    'It writes the config file, routes, a layout and a locale file. Where they are missing, it adds a server with a front page, a database set-up, tsconfig.json, dependencies and scripts.',
  options: {
    database: {
      value: '<url>',
      summary: 'A database that exists: a postgres:// URL, or the path of a SQLite file. It is saved in .env',
    },
    force: { summary: 'Replace the config file, the routes, the layout and the locale file' },
  },
  async run({ values: { database }, switches }) {
    const { manifest, format } = readManifest()
    const connection = database === undefined ? {} : connectionFiles(database)
    const sources = [...sourceFiles(process.cwd()).values()].map(showFile)
    const server = findServer(sources)
    // Code that is there already keeps its module system.
    const type = sources.length === 0 ? 'module' : manifest.type
    const completed = complete({ ...manifest, type }, server ?? 'server.ts')
    const hasTsconfig = existsSync('tsconfig.json')
    // A server or routes that are there may answer at / already.
    const getsFrontPage = server === undefined && !modulesBelow('config').has('routes')

    const own: Files = {
      'config/magic-resource.ts': configTemplate,
      'config/routes.ts': routesTemplate(getsFrontPage || existsSync('app/views/home/index.tsx')),
      'config/locales/en/resources.yml': localeTemplate,
      'app/views/layouts/application.tsx': copyDefaultView('layouts/application'),
    }
    const project: Files = {
      ...(server === undefined && serverFiles(sources, getsFrontPage)),
      ...(getsFrontPage && frontPageFiles),
      ...(!('db/database.ts' in connection) && { 'db/database.ts': databaseTemplate(false) }),
      'db/migrate.ts': migrateTemplate(
        type === 'module',
        manifest.dependencies?.kysely ?? manifest.devDependencies?.kysely,
      ),
      'tsconfig.json': tsconfigTemplate(server?.endsWith('js') ?? false),
    }
    writeFiles({
      ...(switches.has('force') ? own : onlyMissing(withoutTwins(own, sources))),
      ...onlyMissing(withoutTwins(project, sources)),
      ...gitignore(),
      ...connection,
      ...(format(completed) !== format(manifest) && { 'package.json': format(completed) }),
    })
    // It goes by what has just been written.
    const builder = server === undefined ? undefined : appForTests()
    if (builder)
      writeFiles(onlyMissing({ ...builder.files, 'test/resources.test.ts': resourcesTest(builder.module) }))

    const steps = [...manualSteps(server, hasTsconfig), ...firstCommands(manifest, database !== undefined)]
    console.log(['\nNext:', ...steps.map((step) => `  ${step}`)].join('\n'))
    return 0
  },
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

function serverFiles(sources: readonly string[], hasFrontPage: boolean): Files {
  const appModule = sources.some((source) => withoutExtension(source) === 'app') ? 'build-app' : 'app'
  return {
    [`${appModule}.ts`]: appTemplate,
    'server.ts': serverTemplate(appModule),
    'test/resources.test.ts': resourcesTest(`../${appModule}.js`),
    ...(hasFrontPage && { 'test/home.test.ts': frontPageTest(appModule) }),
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
    test: 'tsx --test test/*.test.ts',
  })
  const runtime = ['fastify', 'preact', 'kysely', 'libsql', 'pg', 'zod', 'tsx']
  return withPackages(scripted, runtime, ['typescript', '@types/node', '@types/pg', 'parse5'])
}

/** Keeps the database and its password out of the repository. */
function gitignore(): Files {
  const text = existsSync('.gitignore') ? readFileSync('.gitignore', 'utf8') : ''
  const listed = text.split(/\r?\n/).map((line) => line.replaceAll('/', ''))
  const missing = ignoredPaths.filter((path) => !listed.includes(path.replaceAll('/', '')))
  return missing.length === 0
    ? {}
    : { '.gitignore': `${text.replace(/[^\n]$/, '$&\n')}${missing.join('\n')}\n` }
}

function manualSteps(server: string | undefined, hasTsconfig: boolean): string[] {
  const lacks = (file: string, word: string): boolean => !readFileSync(file, 'utf8').includes(word)
  return [
    ...(server && lacks(server, 'magic-resource') && lacks(server, 'buildApp')
      ? [
          `In ${server}, import magicResource from 'magic-resource' and { migrate } from db/migrate.js, and add:`,
          '    await migrate()',
          '    await fastify.register(magicResource)',
        ]
      : []),
    ...(hasTsconfig && lacks('tsconfig.json', '"preact"')
      ? [
          'In tsconfig.json, include app, config and db, and set "jsx": "react-jsx" and "jsxImportSource": "preact".',
        ]
      : []),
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
