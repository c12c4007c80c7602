import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { folderWith } from './files.js'

const demo = join(import.meta.dirname, '../../demo')

export const sampleAccount = { 'session[email]': 'agent@example.com', 'session[password]': 'open-house' }

/** The path of a SQLite file that does not exist yet. */
export function newDatabase(t) {
  return join(folderWith(t, {}), 'demo.sqlite')
}

/** The demo in a process of its own, on the built package. It is killed when the test ends. */
export async function startDemo(t, database = newDatabase(t), env = {}) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'server.ts'], {
    cwd: demo,
    env: {
      ...process.env,
      TSX_TSCONFIG_PATH: join(demo, 'tsconfig.json'),
      NODE_ENV: 'development',
      PORT: '0',
      DATABASE_URL: database,
      ...env,
    },
  })
  const exited = once(child, 'exit')
  const logs: string[] = []
  const stop = (signal: NodeJS.Signals = 'SIGKILL') => child.kill(signal) && exited
  t.after(() => stop())

  const origin = await new Promise<string>((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        const [, address] = /^The demo is at (\S+)$/.exec(line) ?? []
        if (address) resolve(address)
        else logs.push(line)
      })
    }
    child.on('close', () => reject(new Error(`The demo did not start:\n${logs.join('\n')}`)))
  })
  return { origin, logs, stop }
}

/** A client that keeps cookies and follows no redirect. With `fields` it submits a form. */
export function visitor(home: string, headers = {}) {
  const cookies = new Map<string, string>()
  const cookie = () => [...cookies].map((pair) => pair.join('=')).join('; ')
  async function visit(path: string, fields?: Record<string, unknown> | FormData) {
    const body = fields instanceof FormData ? fields : fields && new URLSearchParams(fields as never)
    const response = await fetch(new URL(path, home), {
      method: body ? 'POST' : 'GET',
      body,
      redirect: 'manual',
      headers: { accept: 'text/html', cookie: cookie(), ...headers },
    })
    for (const line of response.headers.getSetCookie()) {
      const [, name = '', value] = /^(.*?)=([^;]*)/.exec(line) ?? []
      if (value) cookies.set(name, value)
      else cookies.delete(name)
    }
    const location = response.headers.get('location') ?? ''
    return { status: response.status, location, headers: response.headers, body: await response.text() }
  }
  return Object.assign(visit, { cookie, json: async (path: string) => JSON.parse((await visit(path)).body) })
}

export async function signedIn(origin: string, account = sampleAccount, headers = {}) {
  const visit = visitor(origin, headers)
  const { status } = await visit('/session', account)
  if (status !== 303) throw new Error(`Signing in gave ${status}`)
  return visit
}

export async function signInPage(page, origin: string) {
  await page.goto(`${origin}/session/new`)
  await page.getByLabel('Email').fill(sampleAccount['session[email]'])
  await page.getByLabel('Password').fill(sampleAccount['session[password]'])
  await page.keyboard.press('Enter')
  await page.getByText('You are signed in.').waitFor()
}

/** The fields of a valid property's form. */
export function propertyFields(title: string, rooms = ['Hall']) {
  const values = {
    title,
    kind: 'flat',
    city: 'Bonn',
    street: 'Markt 1',
    price: 100000,
    area: 50,
    bedrooms: 1,
    owner_id: 2,
  }
  return Object.fromEntries([
    ...Object.entries(values).map(([name, value]) => [`property[${name}]`, String(value)]),
    ...rooms.flatMap((name, index) => [
      [`property[rooms][${index}][name]`, name],
      [`property[rooms][${index}][area]`, '10'],
    ]),
  ])
}

/** One demo for all the tests of a file, started when the first one asks. `after` is that of `node:test`. */
export function sharedDemo(after) {
  const cleanUps: (() => unknown)[] = []
  let demo: ReturnType<typeof startDemo> | undefined
  after(async () => {
    for (const cleanUp of cleanUps.reverse()) await cleanUp()
  })
  return () => {
    demo ??= startDemo({ after: (cleanUp) => cleanUps.push(cleanUp) })
    return demo
  }
}
