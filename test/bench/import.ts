import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { fileURLToPath } from 'node:url'
import writeWorkbook from 'write-excel-file/node'
import { openPostgres, openSqlite } from '../support/databases.js'
import { priceList } from '../support/price-list.js'

const header = ['sku', 'name', 'price', 'stock', 'active', 'status', 'available_on', 'category']

async function fileOf(format: string, count: number, price: number): Promise<Buffer> {
  const rows = Array.from({ length: count }, (_, n) => [
    `A${n}`,
    `Käse Nr. ${n}`,
    `${n % 900},${price}`,
    String(n % 50),
    n % 2 ? 'ja' : 'nein',
    'Im Verkauf',
    `${1 + (n % 28)}.03.2027`,
    n % 3 ? 'Cheese' : 'Tea',
  ])
  if (format === 'xlsx') return writeWorkbook([header, ...rows]).toBuffer()
  return Buffer.from([header, ...rows].map((cells) => cells.join(';')).join('\r\n'))
}

/** Previews and imports each file, in a process that does nothing else, so that its peak of memory is theirs. */
async function measure({ kind, count, files }): Promise<string> {
  const cleanUps: (() => unknown)[] = []
  const t = { after: (cleanUp) => cleanUps.unshift(cleanUp) }
  const database = kind === 'SQLite' ? openSqlite(t) : await openPostgres(t)
  // The log of queries would be most of the memory.
  for (const log of [database.queries, database.compiled]) log.push = () => 0
  const { send } = await priceList(database, t)
  const idle = process.memoryUsage.rss()
  const delay = monitorEventLoopDelay()
  const results: string[] = []
  async function timed(label: string, file: Buffer, values: object) {
    const [start, cpu] = [performance.now(), process.cpuUsage()]
    const answer = await send(file, values)
    const { user, system } = process.cpuUsage(cpu)
    results.push(
      `${label} ${((performance.now() - start) / 1000).toFixed(1)} s (CPU ${((user + system) / 1e6).toFixed(1)})`,
    )
    return answer
  }
  for (const [index, counted] of ['created', 'updated'].entries()) {
    if (index === 0) delay.enable()
    const { confirm } = await timed('preview', files[index], {})
    delay.disable()
    const answer = await timed(counted, files[index], { confirm })
    assert.deepEqual([answer.imported, answer[counted]], [true, count])
  }
  for (const cleanUp of cleanUps) await cleanUp()
  const memory = `${Math.round(process.resourceUsage().maxRSS / 1024)} MB at most, ${Math.round(idle / 2 ** 20)} before`
  return `${results.join(', ')}; ${memory}; longest pause in the first preview ${Math.round(delay.max / 1e6)} ms`
}

export async function benchImport(): Promise<void> {
  const cases = [
    ['SQLite', 'csv', 2000],
    ['SQLite', 'csv', 20_000],
    ['SQLite', 'xlsx', 20_000],
    ...(process.env.TEST_DATABASE_URL ? [['PostgreSQL', 'csv', 20_000] as const] : []),
  ] as const
  for (const [kind, format, count] of cases) {
    const child = fork(fileURLToPath(import.meta.url), ['measure'], { serialization: 'advanced' })
    child.send({ kind, count, files: [await fileOf(format, count, 25), await fileOf(format, count, 75)] })
    const [result] = await once(child, 'message')
    child.kill()
    console.log(`  ${count} rows of ${format}, ${kind}: ${result}`)
  }
}

if (process.argv[2] === 'measure')
  process.once('message', async (work) => process.send?.(await measure(work as never)))
