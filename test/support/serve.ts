import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { env } from './scratch-app.js'

/** Starts a generated server on a free port, in a process group that ends with the test. */
export function serve(t, root: string, program: string, ...args: string[]) {
  const child = spawn(program, args, {
    cwd: root,
    env: { ...env, PORT: '0', HOST: '127.0.0.1' },
    detached: true,
  })
  const closed = once(child, 'close')
  let output = ''
  let isOver = false
  let wake = () => {}
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk
      wake()
    })
  }
  closed.then(() => {
    isOver = true
    wake()
  })

  async function stop() {
    if (!isOver) process.kill(-Number(child.pid), 'SIGTERM')
    return (await closed)[0]
  }
  t.after(stop)

  /** Waits until the output has had a pattern a number of times, and gives the last match. */
  async function printed(pattern: RegExp, times = 1) {
    for (;;) {
      const match = [...output.matchAll(new RegExp(pattern, 'g'))][times - 1]
      if (match) return match
      if (isOver) throw new Error(`The server ended without printing ${pattern}:\n${output}`)
      await new Promise<void>((resolve) => {
        wake = resolve
      })
    }
  }

  /** The origin of its first start, or of a later one. */
  const origin = async (start = 1) => (await printed(/Listening on (\S+)\n/, start))[1]
  return { origin, printed, stop, output: () => output }
}
