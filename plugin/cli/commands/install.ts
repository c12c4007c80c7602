import { existsSync, readFileSync } from 'node:fs'
import { withoutExtension } from '../../loading/app-files.js'
import type { Command } from '../command.js'
import { copyDefaultView } from '../generators/copy-default-view.js'
import { type Manifest, readManifest, withPackages, withScripts } from '../generators/manifest.js'
import { type Files, onlyMissing, writeFiles } from '../generators/write-files.js'
import { showFile } from '../location.js'
import { sourceFiles } from '../sources/source-files.js'
import { configTemplate, localeTemplate, routesTemplate } from '../templates/config.js'
import {
  databaseTemplate,
  ignoredPaths,
  migrateTemplate,
  serverTemplate,
  tsconfigTemplate,
} from '../templates/project.js'

export const install: Command = {
  name: 'install',
  summary: 'Set up magic-resource in an empty npm project or an existing Fastify app',
  details:
    'It writes the config file, routes, a layout and a locale file. Where they are missing, it adds a server, a SQLite database, tsconfig.json, dependencies and scripts.',
  options: { force: { summary: 'Replace the config file, the routes, the layout and the locale file' } },
  async run({ switches }) {
    const { manifest, format } = readManifest()
    const sources = [...sourceFiles(process.cwd()).values()].map(showFile)
    const server = sources.find(createsFastify)
    // Code that is there already keeps its module system.
    const type = sources.length === 0 ? 'module' : manifest.type
    const completed = complete({ ...manifest, type }, server ?? 'server.ts')
    const hasTsconfig = existsSync('tsconfig.json')

    const own: Files = {
      'config/magic-resource.ts': configTemplate,
      'config/routes.ts': routesTemplate,
      'config/locales/en/resources.yml': localeTemplate,
      'app/views/layouts/application.tsx': copyDefaultView('layouts/application'),
    }
    const project: Files = {
      ...(server === undefined && { 'server.ts': serverTemplate }),
      'db/database.ts': databaseTemplate,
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
      ...(format(completed) !== format(manifest) && { 'package.json': format(completed) }),
    })
    console.log(['\nNext:', ...nextSteps(server, hasTsconfig).map((step) => `  ${step}`)].join('\n'))
    return 0
  },
}

function createsFastify(file: string): boolean {
  const text = readFileSync(file, 'utf8')
  const isTest = /^tests?\//.test(file)
  return !isTest && /['"]fastify['"]/.test(text) && /\bfastify(?:['"]\))?\(|\.listen\(/i.test(text)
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
  const runtime = ['magic-resource', 'fastify', 'preact', 'kysely', 'libsql', 'zod', 'tsx']
  return withPackages(scripted, runtime, ['typescript', '@types/node'])
}

/** Keeps the database out of the repository. */
function gitignore(): Files {
  const text = existsSync('.gitignore') ? readFileSync('.gitignore', 'utf8') : ''
  const listed = text.split(/\r?\n/).map((line) => line.replaceAll('/', ''))
  const missing = ignoredPaths.filter((path) => !listed.includes(path.replaceAll('/', '')))
  return missing.length === 0
    ? {}
    : { '.gitignore': `${text.replace(/[^\n]$/, '$&\n')}${missing.join('\n')}\n` }
}

function nextSteps(server: string | undefined, hasTsconfig: boolean): string[] {
  const lacks = (file: string, word: string): boolean => !readFileSync(file, 'utf8').includes(word)
  return [
    ...(server && lacks(server, 'magic-resource')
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
    'npm install',
    'npx magic-resource generate resource books title:string pages:integer',
    'npm run dev',
  ]
}
