import Fastify from 'fastify'
import magicResource, { defineController, defineRoutes, parseForm } from 'magic-resource'
import { z } from 'zod'

const schema = z.object({ rooms: z.array(z.object({ name: z.string().min(1), area: z.number() })) })
const sizes = [1000, 10_000]
const rounds = 21

function pairs(count: number): string[][] {
  return Array.from({ length: count / 2 }, (_, row) => [
    [`property[rooms][${row}][name]`, `Room ${row}`],
    [`property[rooms][${row}][area]`, '12.5'],
  ]).flat()
}

const encodings = {
  urlencoded: (count: number) => new Response(new URLSearchParams(pairs(count))),
  multipart(count: number) {
    const data = new FormData()
    for (const [name = '', value = ''] of pairs(count)) data.append(name, value)
    return new Response(data)
  },
  json: (count: number) =>
    Response.json({ property: { rooms: Array(count / 2).fill({ name: 'Room', area: 12.5 }) } }),
}

export interface InputFigures {
  encoding: string
  /** Median milliseconds to read and validate a request of 1,000 fields, and one of 10,000. */
  small: number
  large: number
  /** `large / small`: 10 is linear. */
  growth: number
}

export async function benchInput(): Promise<InputFigures[]> {
  const app = Fastify()
  const create = async ({ r }) => ({ rows: (await parseForm(schema, r.input)).value?.rooms.length })
  await app.register(magicResource, {
    root: import.meta.dirname,
    routes: defineRoutes(({ resources }) => resources('properties', { only: ['create'] })),
    controllers: { 'properties::crud': defineController({ create }) },
  })

  const figures: InputFigures[] = []
  for (const [encoding, encode] of Object.entries(encodings)) {
    const runs = await Promise.all(
      sizes.map(async (count) => {
        const body = encode(count)
        const headers = { 'content-type': body.headers.get('content-type') ?? '' }
        return { count, headers, payload: Buffer.from(await body.arrayBuffer()), times: [] as number[] }
      }),
    )
    for (let round = 0; round < rounds; round++) {
      for (const { count, headers, payload, times } of runs) {
        const start = performance.now()
        const response = await app.inject({ method: 'POST', url: '/properties', headers, payload })
        times.push(performance.now() - start)
        if (response.json().rows !== count / 2) throw new Error(`Rows were lost: ${response.body}`)
      }
    }
    const [small = 0, large = 0] = runs.map(({ times }) => times.sort((a, b) => a - b)[rounds >> 1])
    figures.push({ encoding, small, large, growth: large / small })
  }
  await app.close()
  return figures
}
