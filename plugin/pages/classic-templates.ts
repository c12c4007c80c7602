import { readFile } from 'node:fs/promises'
import { relative } from 'node:path'
import type { FastifyViewOptions } from '@fastify/view'
import type { FastifyInstance, FastifyReply } from 'fastify'
import type { Locals } from '../../views-runtime/core/registry.js'
import { isDocument } from '../../views-runtime/rendering/elements.js'
import { shown } from '../app/app-files.js'
import type { App } from '../app/load-app.js'
import { templatesFolder } from '../app/load-modules.js'
import { isDevelopmentOrTest } from '../environment.js'
import type { TemplateRenderer } from '../requests/server.js'
import { NoTemplateEngineError } from './errors.js'

type Render = (
  this: FastifyReply,
  page: string | { raw: string },
  data: Locals,
  options?: object,
) => Promise<string>

const ownName = 'magicResourceView'

/** Renders through the app's own `@fastify/view`, or else through one that is registered for the `templates` option. */
export async function templateRenderer(fastify: FastifyInstance, app: App): Promise<TemplateRenderer> {
  const { layout, ...templates } = app.options.templates ?? {}
  const appsName = templates.asyncPropertyName ?? `${templates.propertyName ?? 'view'}Async`
  const root = templatesFolder(app)
  const renderSource = sourceRenderer()

  if (templates.engine && !fastify.hasReplyDecorator(appsName)) {
    const { fastifyView } = await import('@fastify/view')
    const names = { propertyName: ownName, asyncPropertyName: `${ownName}Async` }
    await fastify.register(fastifyView, { ...(templates as FastifyViewOptions), root, ...names })
  }

  return async (reply, { file }, data, needsLayout) => {
    const { [appsName]: apps, [`${ownName}Async`]: own } = reply as unknown as Record<
      string,
      Render | undefined
    >
    if (apps)
      return renderSource((raw) => apps.call(reply, { raw }, data, { filename: file }), file, needsLayout)
    if (!own) throw new NoTemplateEngineError(shown(file))
    const body = await own.call(reply, relative(root, file), data)
    return layout && needsLayout && !isDocument(body) ? own.call(reply, layout, { ...data, body }) : body
  }
}

/** Markers that every template engine leaves unchanged. */
const [start, end] = ['<mr-template>', '</mr-template>']

/**
 * The app's engine has a root of its own that we cannot know, so it is given the source and not a name. It may also
 * have a global layout, which no call can switch off, so the template's own part is marked and cut out of that.
 */
function sourceRenderer(): (
  render: (source: string) => Promise<string>,
  file: string,
  needsLayout: boolean,
) => Promise<string> {
  const sources = new Map<string, string>()
  let hasLayout: boolean | undefined

  return async (render, file, needsLayout) => {
    const source = sources.get(file) ?? (await readFile(file, 'utf8'))
    if (!isDevelopmentOrTest()) sources.set(file, source)
    hasLayout ??= (await render(start + end)).trim() !== start + end
    if (!hasLayout) return source === '' ? '' : render(source)

    const whole = await render(start + source + end)
    const [from, to] = [whole.indexOf(start), whole.lastIndexOf(end)]
    if (from < 0 || to < from) return whole
    const own = whole.slice(from + start.length, to)
    return needsLayout && !isDocument(own) ? whole.slice(0, from) + own + whole.slice(to + end.length) : own
  }
}
