import { createHash } from 'node:crypto'
import type { FastifyInstance } from 'fastify'
import { stylesheet } from '../../views-runtime/default-views/stylesheet.js'
import type { AssetName, AssetPath } from '../requests/server.js'
import { browserScript } from './browser-script.js'

interface Asset {
  readonly type: string
  readonly content: string
  readonly version: string
}

const folder = '/_magic-resource'

const assets: Readonly<Record<AssetName, Asset>> = {
  'script.js': asset('text/javascript', browserScript),
  'style.css': asset('text/css', stylesheet),
}

function asset(type: string, content: string): Asset {
  return { type, content, version: createHash('sha256').update(content).digest('base64url').slice(0, 10) }
}

/** Keeps a route out of `@fastify/swagger`'s document. */
const undocumented = (): object => ({ schema: { hide: true } })

/** Serves the browser script and the stylesheet as files, so that pages need nothing inline. */
export function serveAssets(scope: FastifyInstance): void {
  for (const [name, { type, content, version }] of Object.entries(assets)) {
    scope.get<{ Querystring: { v?: unknown } }>(`${folder}/${name}`, undocumented(), (request, reply) => {
      // During a deployment, an old process may be asked for a new version.
      const caching = request.query.v === version ? 'public, max-age=31536000, immutable' : 'no-cache'
      return reply.type(`${type}; charset=utf-8`).header('cache-control', caching).send(content)
    })
  }
}

export function assetPaths(prefix: string): AssetPath {
  const hasParams = prefix.includes(':')
  return (name, params) => {
    const base = hasParams
      ? prefix.replace(/:(\w+)/g, (_, param: string) => encodeURIComponent(params[param] || '-'))
      : prefix
    return `${base}${folder}/${name}?v=${assets[name].version}`
  }
}
