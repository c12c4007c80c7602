import { fork } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { cookie } from './load.js'

/** Starts a server from `sides/`. */
export async function startSide(...args: string[]) {
  const child = fork(join(import.meta.dirname, 'serve-side.ts'), args, {
    execArgv: [...process.execArgv, '--expose-gc'],
    env: { ...process.env, NODE_ENV: 'production' },
  })
  const answer = async (): Promise<number> => (await once(child, 'message'))[0]
  const port = await answer()
  return {
    port,
    text: async (path: string) =>
      (await fetch(`http://127.0.0.1:${port}${path}`, { headers: { cookie } })).text(),
    /** Bytes in use after a full collection. */
    heap() {
      child.send('heap')
      return answer()
    },
    stop: () => child.kill(),
  }
}

export type Side = Awaited<ReturnType<typeof startSide>>
