import { connect } from 'node:net'

/** A GET, or with `form` a POST. */
export interface Request {
  readonly path: string
  readonly headers?: readonly string[]
  readonly form?: string
}

/** Every request is signed in with this cookie. */
export const session = 'zoeD1BSmVnPq0mTk7Yw2Hg'
export const cookie = `session=${session}`

function wireText({ path, headers = [], form }: Request): string {
  const sent = form
    ? ['content-type: application/x-www-form-urlencoded', `content-length: ${form.length}`]
    : []
  const lines = [
    `${form ? 'POST' : 'GET'} ${path} HTTP/1.1`,
    'host: localhost',
    `cookie: ${cookie}`,
    ...headers,
    ...sent,
  ]
  return `${lines.join('\r\n')}\r\n\r\n${form ?? ''}`
}

interface Load {
  next(): Request
  isDone(answered: number): boolean
  connections?: number
}

/**
 * Sends requests over kept-alive connections, and gives the answers a second. It reads no more of an answer than its
 * status and length: Node's own client would be slower than the servers that it is to measure.
 */
export async function load(port: number, { next, isDone, connections = 16 }: Load): Promise<number> {
  let answered = 0
  function converse(resolve, reject) {
    let remaining = 0
    const send = () => socket.write(wireText(next()))
    function callback(length: number, buffer: Buffer) {
      if (remaining === 0) {
        const head = buffer.toString('latin1', 0, buffer.indexOf('\r\n\r\n') + 4)
        if (!/^HTTP\/1.1 (200|303)/.test(head)) reject(new Error(head))
        remaining = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1])
      }
      remaining -= length
      if (remaining === 0) isDone(++answered) ? socket.end(resolve) : send()
      return true
    }
    const onread = { buffer: Buffer.alloc(2 ** 18), callback }
    const socket = connect({ host: '127.0.0.1', port, noDelay: true, onread }, send).on('error', reject)
  }
  const start = performance.now()
  await Promise.all(Array.from({ length: connections }, () => new Promise(converse)))
  return (answered * 1000) / (performance.now() - start)
}
