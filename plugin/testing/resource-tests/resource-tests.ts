import type { FastifyInstance } from 'fastify'
import { type Place, placeName } from '../../../views-runtime/core/place.js'
import type { Definition } from '../../models/definition.js'
import { tableFacts } from '../../models/table-facts.js'
import { contentLanguages } from '../../requests/languages.js'
import { type Server, servers } from '../../requests/server.js'
import { servedAt } from '../../resource-controller/served.js'
import { UnknownTable } from '../../stores/errors.js'
import { Browser } from '../browser/browser.js'
import {
  checkCreateForm,
  checkDestroyButton,
  checkInvalidForm,
  checkUntouchedForm,
  checkUpdateForm,
} from './form-checks.js'
import { Uncovered } from './outcome.js'
import { checkMarkup, checkPages, checkQueries } from './page-checks.js'
import { checkActions, checkForbidden, checkJson, checkUnknownId } from './request-checks.js'
import { Samples } from './samples.js'
import type { ResourceTest, ResourceTestOptions } from './session.js'
import { type Session, visitAt } from './session.js'
import { routesOf } from './urls.js'

const checks: Readonly<Record<string, (session: Session) => Promise<void>>> = {
  'its pages render, and their links lead somewhere': checkPages,
  'its form creates a record': checkCreateForm,
  'its form changes a record': checkUpdateForm,
  'its button deletes a record': checkDestroyButton,
  'JSON creates, changes and deletes a record': checkJson,
  'its actions ask first, and then run': checkActions,
  'invalid input gets 422': checkInvalidForm,
  'an unknown id gets 404': checkUnknownId,
  'an untouched form changes nothing': checkUntouchedForm,
  'markup stays text': checkMarkup,
  'queries do not grow with the rows': checkQueries,
  'what the ability forbids is refused': checkForbidden,
}

/** A URL of the place, for which its steps run. It need not lead to a record. */
function someUrl(place: Place, language: string): string {
  const routes = routesOf({ place }).filter(({ methods }) => methods.includes('GET'))
  for (const route of routes.toSorted((a, b) => a.requiredParams.length - b.requiredParams.length)) {
    const values = route.params.map((name) =>
      route.requiredParams.includes(name) ? (name === 'locale' ? language : '0') : undefined,
    )
    if (route.fits(values)) return route.fill(values)
  }
  return '/'
}

async function openSession(base: Omit<Session, 'definition' | 'visit'>): Promise<Session> {
  const { server, browser, place, language } = base
  const definition =
    servedAt(place)?.definition ?? (server.app.site.models.get(place.resource) as Definition | undefined)
  if (definition) {
    await Promise.resolve(tableFacts(definition)).catch((error) => {
      throw error instanceof UnknownTable
        ? new Uncovered(`the tests' database has no table for ${definition.name}`)
        : error
    })
  }
  return { ...base, definition, visit: await visitAt(server, browser, someUrl(place, language)) }
}

async function outcomeOf(name: string, check: () => Promise<void>): Promise<ResourceTest> {
  try {
    await check()
    return { name, run: async () => {} }
  } catch (cause) {
    const { message } = cause as Error
    const skip = cause instanceof Uncovered ? message : undefined
    const error = new Error(
      skip ? `${name} is skipped, since ${skip}. Pass skip to the test runner.` : `${name}: ${message}`,
      skip ? {} : { cause },
    )
    return { name, ...(skip && { skip }), run: () => Promise.reject(error) }
  }
}

/**
 * Tests for every resource of an app, in each context and language and for each user. They share the app and its
 * database, so they have run, in order, when the list is there. The app is closed then.
 *
 * @example
 * for (const { name, skip, run } of await resourceTests(buildApp)) test(name, { skip }, run)
 */
export async function resourceTests(
  build: () =>
    | Pick<FastifyInstance, 'inject' | 'ready' | 'close'>
    | PromiseLike<Pick<FastifyInstance, 'inject' | 'ready' | 'close'>>,
  options: ResourceTestOptions = {},
): Promise<ResourceTest[]> {
  const app = (await build()) as FastifyInstance
  try {
    await app.ready()
    const server: Server | undefined = servers.get(app.magicResource)
    if (!server)
      throw new Error(
        'resourceTests needs a function that gives the Fastify instance on which magic-resource is registered.',
      )
    const { site } = server.app
    const places = new Set(site.routes.map(({ resource, context }) => site.place(resource, context)))
    const samples = new Samples(options.seed ?? 1)
    const tests: ResourceTest[] = []
    for (const [user, signIn] of Object.entries(options.users ?? { anyone: () => {} })) {
      const browser = new Browser(app)
      await signIn(browser)
      for (const language of contentLanguages(site.texts, site.texts.defaultLanguage.tag).all) {
        browser.headers['accept-language'] = language
        const followed = new Set<string>()
        for (const place of places) {
          let session: Promise<Session> | undefined
          for (const [title, check] of Object.entries(checks)) {
            session ??= openSession({ server, options, samples, browser, user, language, place, followed })
            const name = `${placeName(place)}${options.users ? ` as ${user}` : ''} in ${language}: ${title}`
            tests.push(await outcomeOf(name, async () => check(await (session as Promise<Session>))))
          }
        }
      }
    }
    return tests
  } finally {
    await app.close()
  }
}
