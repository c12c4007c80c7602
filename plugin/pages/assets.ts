import { createHash } from 'node:crypto'
import type { FastifyInstance } from 'fastify'
import { brandStyles } from '../../views-runtime/default-views/brand-styles.js'
import { stylesheet } from '../../views-runtime/default-views/stylesheet.js'
import type { App } from '../app/load-app.js'
import { assetsFolder } from '../app/load-shell.js'
import type { AssetPath } from '../requests/server.js'
import { browserScript } from './browser-script.js'

interface Asset {
  readonly type: string
  readonly content: string
  readonly version: string
}

const folder = '/_magic-resource'

function ownAssets({ site: { brand } }: App): Readonly<Record<string, Asset>> {
  return {
    'script.js': asset('text/javascript', browserScript),
    'style.css': asset('text/css', stylesheet + (brand.color ? brandStyles(brand.color) : '')),
  }
}

function asset(type: string, content: string): Asset {
  return { type, content, version: createHash('sha256').update(content).digest('base64url').slice(0, 10) }
}

/** Keeps a route out of `@fastify/swagger`'s document. */
const undocumented = (): object => ({ schema: { hide: true } })

/** Serves the browser script and the stylesheet as files, so that pages need nothing inline, and `app/assets`. */
export async function serveAssets(scope: FastifyInstance, app: App): Promise<void> {
  for (const [name, { type, content, version }] of Object.entries(ownAssets(app))) {
    scope.get<{ Querystring: { v?: unknown } }>(`${folder}/${name}`, undocumented(), (request, reply) => {
      // During a deployment, an old process may be asked for a new version.
      const caching = request.query.v === version ? 'public, max-age=31536000, immutable' : 'no-cache'
      return reply.type(`${type}; charset=utf-8`).header('cache-control', caching).send(content)
    })
  }
  const root = assetsFolder(app.folders)
  if (root === undefined) return
  // Without the decorators, an app can register @fastify/static too.
  await scope.register(import('@fastify/static'), {
    root,
    prefix: `${folder}/assets/`,
    decorateReply: false,
    dotfiles: 'ignore',
    index: false,
  })
}

export function assetPaths(app: App): AssetPath {
  const assets = ownAssets(app)
  const prefix = app.table.prefix.path
  const hasParams = prefix.includes(':')
  return (name, params) => {
    const base = hasParams
      ? prefix.replace(/:(\w+)/g, (_, param: string) => encodeURIComponent(params[param] || '-'))
      : prefix
    const version = assets[name]?.version
    const file = version ? `${name}?v=${version}` : name.split('/').map(encodeURIComponent).join('/')
    return `${base}${folder}/${file}`
  }
}
