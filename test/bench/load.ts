import { connect } from 'node:net'

interface Load {
  /** The next request's path, and any headers after a line break. */
  next(): string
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
    function send() {
      const [path, ...headers] = next().split('\n')
      socket.write([`GET ${path} HTTP/1.1`, 'host: localhost', ...headers, '\r\n'].join('\r\n'))
    }
    function callback(length: number, buffer: Buffer) {
      if (remaining === 0) {
        const head = buffer.toString('latin1', 0, buffer.indexOf('\r\n\r\n') + 4)
        if (!head.startsWith('HTTP/1.1 200')) reject(new Error(head))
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
