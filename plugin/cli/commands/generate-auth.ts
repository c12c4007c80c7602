import { existsSync } from 'node:fs'
import type { App } from '../../app/load-app.js'
import { type GeneratedNames, resourceNames } from '../code/resource-names.js'
import { type Files, refuseExisting, writeFiles } from '../code/write-files.js'
import { appForTests } from '../generators/app/app-for-tests.js'
import { readManifest, withPackages, withScripts } from '../generators/app/manifest.js'
import { libraryFiles, tokensMigration } from '../generators/auth/library-templates.js'
import { pageFiles } from '../generators/auth/page-templates.js'
import { testFiles } from '../generators/auth/test-templates.js'
import { signedInTests, wireApp, withAuthentication } from '../generators/auth/wiring.js'
import { type FieldArgument, readFields } from '../generators/resource/fields.js'
import { withParents } from '../generators/resource/find-parent.js'
import { migrationPath } from '../generators/resource/migrations.js'
import { migrationTemplate, modelTemplate } from '../generators/resource/model-templates.js'
import { sampleRows } from '../generators/resource/sample-rows.js'
import { declarationsPath } from '../project/declarations.js'
import { openApp } from '../project/open-app.js'
import type { Command } from '../terminal/command.js'
import { InvalidProjectError, UsageError } from '../terminal/errors.js'

const packages = ['@casl/ability', '@fastify/cookie', '@fastify/rate-limit', 'nodemailer']

export const generateAuth: Command = {
  name: 'generate auth',
  args: ['[field:type...]'],
  summary: 'Write users, sign-in, password changes and resets, an ability and tests',
  details: `Afterwards every resource needs a sign-in. A user has an email, and the fields that you name as for "generate resource":
magic-resource generate auth name tenant:references role:enum:agent,customer`,
  options: { model: { value: '<name>', summary: 'The resource of those who sign in. By default users' } },
  async run({ args, values }) {
    const app = await openApp()
    const { site, table } = app
    const names = resourceNames(values.model ?? 'users', site.inflector)
    requireFreeNames(app, names)
    const asked = await withParents(site, names, readFields(['email:email:unique', ...args]))
    const fields = asked.map((field) =>
      field.name === 'email' ? { ...field, schema: 'z.email().toLowerCase()' } : field,
    )
    const tests = testsFor(app, names, fields.slice(1))
    const files = {
      ...userFiles(names, fields),
      ...libraryFiles(names, table.prefix.path),
      ...pageFiles(names, site.defaultContext, site.texts.defaultLanguage.tag),
      ...tests?.added,
    }
    refuseExisting(files)
    const wiring = wireApp()
    const script = `create-${names.singular}`
    const { manifest, format } = readManifest()
    const completed = withPackages(
      withScripts(manifest, { [script]: `tsx scripts/${script}.ts` }),
      [...packages, ...(fields.some(({ isAttachment }) => isAttachment) ? ['flydrive'] : [])],
      ['@types/nodemailer'],
    )
    writeFiles(
      Object.assign(files, tests?.changed, ...wiring.filter((each) => typeof each !== 'string'), {
        'package.json': format(completed),
      }),
    )
    if (!tests)
      console.log(
        '\nNo test was written, because tests have no database of their own with the tables they need.',
      )
    for (const step of wiring) if (typeof step === 'string') console.log(`\n${step}`)
    const required = fields.slice(1).flatMap(({ name, isOptional }) => (isOptional ? [] : ` ${name}=...`))
    const steps = [
      'npm install',
      ...(existsSync(declarationsPath) ? ['npx magic-resource types'] : []),
      `npm run ${script} -- you@example.com${required.join('')}`,
      'npm run dev',
    ]
    console.log(
      `\nNext:\n  ${steps.join('\n  ')}\n\nWhoever has signed in may do everything. Narrow that in app/auth/ability.ts.`,
    )
    return 0
  },
}

function requireFreeNames({ site }: App, { resource }: GeneratedNames): void {
  if (!existsSync('db/database.ts'))
    throw new InvalidProjectError('Users need db/database.ts. Run "npx magic-resource install" first.')
  const taken = ['sessions', 'passwords', 'password_resets'].find((name) => site.resources.has(name))
  if (taken)
    throw new InvalidProjectError(`The app has a resource ${taken} already, and sign-in needs that name.`)
  if (site.models.has(resource))
    throw new UsageError(
      `The app has a model ${resource} already. Give those who sign in another name: --model accounts.`,
    )
}

function userFiles(names: GeneratedNames, fields: readonly FieldArgument[]): Files {
  const migration = migrationPath(names.resource)
  return {
    [`app/models/${names.singular}.ts`]: modelTemplate(names, fields, [], ['password_hash: string | null']),
    [migration]: migrationTemplate(names, fields, [`.addColumn('password_hash', 'text')`]),
    [migration.replace(
      /(\d+)_create_.*/,
      (_, stamp) => `${Number(stamp) + 1}_create_${names.singular}_tokens.ts`,
    )]: tokensMigration(names),
  }
}

function testsFor(
  { site, table }: App,
  names: GeneratedNames,
  fields: readonly FieldArgument[],
): { added: Files; changed: Files } | undefined {
  const app = appForTests()
  const parents = sampleRows(
    fields.flatMap(({ association }) => site.models.get(association?.parent.resource ?? '') ?? []),
  )
  if (!app || !parents) return undefined
  const builder = Object.fromEntries(
    Object.entries(app.files).map(([file, source]) => [file, withAuthentication(file, source)]),
  )
  return {
    added: { ...builder, ...testFiles(names, fields, parents, app.module, table.prefix.path) },
    changed: signedInTests(app.module),
  }
}
