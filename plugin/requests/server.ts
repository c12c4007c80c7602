import { type Channel, channel } from 'node:diagnostics_channel'
import type { FastifyReply } from 'fastify'
import type { Locals } from '../../views-runtime/core/registry.js'
import type { Visit } from '../../views-runtime/core/scope.js'
import type { ClassicTemplate } from '../../views-runtime/core/view.js'
import type { Figure, FigureQuery } from '../../views-runtime/search/figure.js'
import type { App } from '../app/load-app.js'
import type { LanguageChooser } from './languages.js'

type AssetName = Parameters<Visit['assetPath']>[0]

/** `params` are the request's, for a prefix that has some. */
export type AssetPath = (name: AssetName, params: Visit['params']) => string

/** The `layout` option of `@fastify/view` serves only where `needsLayout`, and the result is no document already. */
export type TemplateRenderer = (
  reply: FastifyReply,
  template: ClassicTemplate,
  data: Locals,
  needsLayout: boolean,
) => Promise<string>

/** What one registration of the plugin serves its requests with. */
export interface Server {
  readonly app: App
  readonly chooseLanguage: LanguageChooser
  readonly assetPath: AssetPath
  readonly renderTemplate: TemplateRenderer
  loadFigure(visit: Visit, query: FigureQuery): Promise<Figure | undefined>
}

/** By `fastify.magicResource`. With the channel, which gets every request, it lets `resourceTests` look inside. */
export const servers = new WeakMap<object, Server>()
export const requestChannel: Channel = channel('magic-resource:request')
