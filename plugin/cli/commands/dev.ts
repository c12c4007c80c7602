import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { appFolderIn } from '../../app/app-files.js'
import { fromProject } from '../folders.js'
import { declarationsPath } from '../project/declarations.js'
import { requireApp } from '../project/open-app.js'
import type { Command } from '../terminal/command.js'
import { UsageError } from '../terminal/errors.js'

export const dev: Command = {
  name: 'dev',
  args: ['[server]'],
  summary: 'Run the server, and restart it and refresh the types whenever code or texts change',
  details: 'The server is server.ts unless you name another file. NODE_ENV is development unless you set it.',
  async run({ args: [server = 'server.ts'] }) {
    requireApp()
    if (!existsSync(server)) {
      throw new UsageError(
        `There is no ${server}. Name the file that starts the app: magic-resource dev src/main.ts`,
      )
    }
    const inApp = (path: string): string => fromProject(join(appFolderIn('.'), path))
    const args = [
      createRequire(import.meta.url).resolve('tsx/cli'),
      'watch',
      '--clear-screen=false',
      // tsx watches only what has been imported, which leaves out locale files and new files.
      ...['app', 'config', 'db/migrations'].map((folder) => `--include=${inApp(folder)}/**/*`),
      `--exclude=${inApp(declarationsPath)}`,
      `--import=${new URL('../dev-preload.js', import.meta.url)}`,
      server,
    ]
    const watcher = spawn(process.execPath, args, {
      stdio: 'inherit',
      env: { ...process.env, NODE_ENV: process.env.NODE_ENV || 'development' },
    })
    for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => watcher.kill(signal))
    const [status] = await once(watcher, 'exit')
    return status ?? 0
  },
}
