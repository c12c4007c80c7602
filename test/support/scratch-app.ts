import { execFile } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'

export const repository = join(import.meta.dirname, '../..')
export const bin = join(repository, 'dist/plugin/cli/bin.js')

/** That of a user's shell, without what the test runner and npm hand down to their children. */
export const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(?:NODE_TEST|TSX_|npm_(?:package|lifecycle|config_local_prefix))/.test(name),
  ),
)

export const tsconfig = JSON.stringify({
  compilerOptions: {
    module: 'nodenext',
    jsx: 'react-jsx',
    jsxImportSource: 'preact',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
  },
})

/** An empty folder, removed when the test ends. */
export function scratchFolder(t) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'magic-resource-')))
  t.after(() => rmSync(root, { recursive: true, force: true, maxRetries: 3 }))

  function run(program: string, ...args: string[]) {
    return new Promise<{ status: number; stdout: string; stderr: string; output: string }>((resolve) => {
      execFile(program, args, { cwd: root, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
        resolve({ status: error ? Number(error.code ?? -1) : 0, stdout, stderr, output: stdout + stderr }),
      )
    })
  }

  return {
    root,
    run,
    cli: (...args: string[]) => run(process.execPath, bin, ...args),
    /** Runs a tool of this repository, such as `tsc`. */
    tool: (name: string, ...args: string[]) => run(join(repository, 'node_modules/.bin', name), ...args),
    has: (path: string) => existsSync(join(root, path)),
    read: (path: string) => readFileSync(join(root, path), 'utf8'),
    write(files: Record<string, string>) {
      for (const [path, content] of Object.entries(files)) {
        mkdirSync(dirname(join(root, path)), { recursive: true })
        writeFileSync(join(root, path), content)
      }
    },
  }
}

/** A project whose packages are links into this repository, which saves an install. */
export function scratchApp(t, files: Record<string, string> = {}) {
  const app = scratchFolder(t)
  app.write({ 'package.json': '{ "type": "module" }', ...files })
  const modules = join(app.root, 'node_modules')
  mkdirSync(modules)
  symlinkSync(repository, join(modules, 'magic-resource'), 'junction')
  for (const name of [
    '@casl',
    '@fastify',
    '@types',
    'decimal.js',
    'fastify',
    'flydrive',
    'kysely',
    'libsql',
    'lucide-static',
    'mysql2',
    'nodemailer',
    'pg',
    'preact',
    'zod',
  ]) {
    symlinkSync(join(repository, 'node_modules', name), join(modules, name), 'junction')
  }
  return app
}

/** The tarball of what has been built. It is packed from a copy, which no build script can change. */
export async function pack(t) {
  const copy = scratchFolder(t)
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
  copy.write({ 'package.json': JSON.stringify(manifest) })
  for (const path of manifest.files.filter((each) => !each.includes('*'))) {
    cpSync(join(repository, path), join(copy.root, path), { recursive: true })
  }
  return join(copy.root, (await copy.run('npm', 'pack', '--silent')).stdout.trim())
}

/** A module that exports routes. */
export function routesFile(calls: string) {
  return `import { defineRoutes, redirect } from 'magic-resource'
export default defineRoutes(({ resources, member, get, post }) => {
${calls}
})`
}

/** A view's module. Its body starts on line 3. */
export function viewFile(body: string, props = '{ r, resource }: ViewProps') {
  return `import { R, type ViewProps } from 'magic-resource'
export default function View(${props}) {
${body}
}`
}
