import assert from 'node:assert/strict'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { openPostgres, openSqlite } from '../support/databases.js'
import { priceList } from '../support/price-list.js'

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
  for (const [index, counted] of ['created', 'updated'].slice(0, files.length).entries()) {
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

process.once('message', async (work) => process.send?.(await measure(work as never)))
