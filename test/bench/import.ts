import { fork } from 'node:child_process'
import { once } from 'node:events'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { build } from 'esbuild'
import writeWorkbook from 'write-excel-file/node'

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

/** A second price changes every row that the first has created. */
const cases = [
  { kind: 'SQLite', format: 'csv', count: 2000, prices: [25, 75] },
  { kind: 'SQLite', format: 'csv', count: 20_000, prices: [25, 75] },
  { kind: 'SQLite', format: 'xlsx', count: 20_000, prices: [25] },
  { kind: 'PostgreSQL', format: 'csv', count: 20_000, prices: [25] },
]

export async function benchImport(): Promise<void> {
  // The side runs as plain JavaScript, since tsx would add 50 MB of its own.
  const outfile = join(import.meta.dirname, '../../dist/import-side.mjs')
  const entryPoints = [join(import.meta.dirname, 'import-side.ts')]
  await build({ entryPoints, outfile, bundle: true, packages: 'external', platform: 'node', format: 'esm' })
  for (const { kind, format, count, prices } of cases) {
    if (kind === 'PostgreSQL' && !process.env.TEST_DATABASE_URL) continue
    const files = await Promise.all(prices.map((price) => fileOf(format, count, price)))
    // Without a limit, V8 lets garbage pile up while the machine has memory to spare.
    const child = fork(outfile, { execArgv: ['--max-old-space-size=128'], serialization: 'advanced' })
    child.send({ kind, count, files })
    const [result] = await once(child, 'message')
    child.kill()
    console.log(`  ${count} rows of ${format}, ${kind}: ${result}`)
  }
  await rm(outfile)
}
