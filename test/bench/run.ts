import { cpus } from 'node:os'
import { bootTimes } from './boot.js'
import { assertEquivalent, median, rates, type Work } from './compare.js'
import { benchImport } from './import.js'
import { benchInput } from './input.js'
import { load } from './load.js'
import { benchMillion } from './million.js'
import { saves } from './saves.js'
import { type Side, startSide } from './side.js'
import { benchTenant } from './tenant.js'
import { benchTypes } from './types.js'

const started: Side[] = []
const whole = (value: number) => Math.round(value).toLocaleString('en')

const medianRatio = (own: number[], other: number[]) =>
  median(own.map((rate, round) => rate / (other[round] as number)))

async function start(...args: string[]) {
  started.push(await startSide(...args))
  return started.at(-1) as Side
}

/** Prints the first side's requests a second against each other's, and the median of the rounds' ratios. */
async function against(
  work: string | ((side: Side) => Promise<Work>),
  ours: string[],
  others: Record<string, string[]>,
) {
  const sides = await Promise.all([ours, ...Object.values(others)].map((args) => start(...args)))
  if (typeof work === 'string') await assertEquivalent(sides, work)
  const runs = sides.map(
    async (side): Promise<[Side, Work]> => [side, typeof work === 'string' ? work : await work(side)],
  )
  const [own = [], ...theirs] = await rates(await Promise.all(runs))
  for (const [index, label] of Object.keys(others).entries()) {
    const their = theirs[index] as number[]
    const ratio = medianRatio(own, their)
    console.log(
      `  ${label}: ${whole(median(own))} against ${whole(median(their))} requests a second, ${ratio.toFixed(2)}×`,
    )
  }
}

const searches = {
  sorted: '/books?q%5Bs%5D=title+asc',
  filtered: '/books?q%5Btitle_cont%5D=title',
  paged: '/books?page=2',
  'all three': '/books?page=2&q%5Bs%5D=title+asc&q%5Btitle_cont%5D=title',
}

const benchmarks = {
  async index() {
    await against(searches['all three'], ['defaults'], {
      'sorted, filtered and paged, by hand in Eta': ['books-by-hand'],
    })
    await against('/books', ['defaults'], { 'without a query, by hand in Eta': ['books-by-hand'] })
  },

  async searches() {
    const side = await start('defaults')
    const [bare = [], ...others] = await rates(
      ['/books', ...Object.values(searches)].map((path) => [side, path]),
    )
    for (const [index, label] of Object.keys(searches).entries())
      console.log(
        `  ${label}: ${medianRatio(others[index] as number[], bare).toFixed(2)}× the index without a query`,
      )
  },

  async record() {
    await against('/books/1', ['defaults'], { 'the default show page, by hand': ['books-by-hand'] })
    await against('/books/1/edit', ['defaults'], { 'the default edit page, by hand': ['books-by-hand'] })
    await against(saves, ['defaults'], { 'a save, by hand': ['books-by-hand'] })
  },

  cards: () => against('/de/properties', ['cards'], { 'Preact by hand': ['cards-by-hand'] }),

  preloading: () =>
    against('/books', ['defaults', 'learnt'], { 'the same with include': ['defaults', 'include'] }),

  million: benchMillion,
  tenant: benchTenant,

  page: () =>
    against('/properties', ['magic'], {
      'Preact by hand': ['preact'],
      'Hono JSX': ['hono'],
      '@kitajs/html': ['kita'],
      'Preact with i18next.t': ['i18next'],
      Eta: ['eta'],
    }),

  json: () => against('/properties/1', ['magic'], { 'a bare Fastify route': ['bare'] }),

  async resources() {
    await against('/properties', ['magic', '300'], { 'the page, last of 300 against only one': ['magic'] })
    await against('/properties/1', ['magic', '300'], { 'JSON, last of 300 against only one': ['magic'] })
  },

  form: () => against('/properties/1/edit', ['magic'], { '30 fields, Preact by hand': ['form'] }),

  async rows() {
    const sizes = [100, 1000, 10_000]
    const sides = {
      'magic-resource': await start('magic'),
      'Preact by hand': await start('preact'),
      '@kitajs/html': await start('kita'),
    }
    const runs = Object.values(sides).flatMap((side) =>
      sizes.map((rows): [Side, string] => [side, `/properties?rows=${rows}`]),
    )
    const results = (await rates(runs, 2)).map(median)
    for (const label of Object.keys(sides)) {
      const times = sizes.map(
        (rows) => `${(1e6 / (results.shift() as number) / rows).toFixed(2)} µs at ${whole(rows)}`,
      )
      console.log(`  ${label}, a row: ${times.join(', ')}`)
    }
  },

  boot() {
    for (const count of [1, 300]) {
      const [fromRegister, fromStart] = bootTimes(count).map(whole)
      console.log(
        `  ${count} resources: ${fromRegister} ms from register, ${fromStart} ms with Node and Fastify`,
      )
    }
  },

  async heap() {
    const side = await start('magic')
    let n = 0
    function next() {
      const path = [`/properties?rows=3&`, `/properties/id${n}?`, `/properties/id${n}/edit?`][++n % 3]
      return {
        path: `${path}from=${n}&key${n}=${n}&q[field${n}_cont]=${n}`,
        headers: [`accept-language: x${n}, de-${n};q=0.${n % 9}`],
      }
    }
    for (let sent = 50_000; sent <= 200_000; sent += 50_000) {
      await load(side.port, { next, isDone: (answered) => answered >= 50_000 })
      console.log(`  after ${whole(sent)} requests: ${((await side.heap()) / 2 ** 20).toFixed(1)} MiB`)
    }
  },

  async input() {
    for (const { encoding, small, large, growth } of await benchInput()) {
      console.log(
        `  ${encoding}: 1,000 fields ${small.toFixed(1)} ms, 10,000 fields ${large.toFixed(1)} ms, ${growth.toFixed(1)}×`,
      )
    }
  },

  import: benchImport,

  async types() {
    const { resources, tsc, types, check } = await benchTypes()
    console.log(`  ${resources} resources: tsc ${tsc} s, types ${types} s, check ${check} s`)
  },
}

const asked = process.argv.slice(2)
console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model}`)
for (const name of asked.length > 0 ? asked : Object.keys(benchmarks)) {
  if (!Object.hasOwn(benchmarks, name)) throw new Error(`Name any of: ${Object.keys(benchmarks).join(', ')}.`)
  console.log(name)
  await benchmarks[name]()
  for (const side of started.splice(0)) side.stop()
}
