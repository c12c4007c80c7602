import { readFile } from 'node:fs/promises'
import { relative } from 'node:path'
import type { FastifyViewOptions } from '@fastify/view'
import type { FastifyInstance, FastifyReply } from 'fastify'
import type { Locals } from '../../views-runtime/patterns/registry.js'
import type { ClassicTemplate } from '../../views-runtime/views/view.js'
import { shown } from '../loading/app-files.js'
import type { App } from '../loading/load-app.js'
import { templatesFolder } from '../loading/load-views.js'
import { NoTemplateEngineError } from './errors.js'

export type TemplateRenderer = (
  reply: FastifyReply,
  template: ClassicTemplate,
  data: Locals,
) => Promise<string>

type Render = (
  this: FastifyReply,
  page: string | { raw: string },
  data: Locals,
  options?: object,
) => Promise<string>

const ownName = 'magicResourceView'

/** Renders through the app's own `@fastify/view`, or else through one that is registered for the `templates` option. */
export async function templateRenderer(fastify: FastifyInstance, app: App): Promise<TemplateRenderer> {
  const { templates } = app.options
  const appsName = templates?.asyncPropertyName ?? `${templates?.propertyName ?? 'view'}Async`
  const root = templatesFolder(app)
  const sources = new Map<string, string>()

  if (templates?.engine && !fastify.hasReplyDecorator(appsName)) {
    const { fastifyView } = await import('@fastify/view')
    const names = { propertyName: ownName, asyncPropertyName: `${ownName}Async` }
    await fastify.register(fastifyView, { ...(templates as FastifyViewOptions), root, ...names })
  }

  return async (reply, { file }, data) => {
    const { [appsName]: apps, [`${ownName}Async`]: own } = reply as unknown as Record<
      string,
      Render | undefined
    >
    if (!apps && own) return own.call(reply, relative(root, file), data)
    if (!apps) throw new NoTemplateEngineError(shown(file))

    // The app's engine has a root of its own that we cannot know, so it is given the source and not a name.
    const raw = sources.get(file) ?? (await readFile(file, 'utf8'))
    if (process.env.NODE_ENV === 'production') sources.set(file, raw)
    return raw === '' ? '' : apps.call(reply, { raw }, data, { filename: file })
  }
}
