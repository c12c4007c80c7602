import { existsSync } from 'node:fs'
import type { App } from '../../app/load-app.js'
import type { GeneratedNames } from '../code/names.js'
import { applyChanges, type Changes, type Files, refuseExisting } from '../code/write-files.js'
import { fromProject, projectFile } from '../folders.js'
import { renamingNotes, type SignInNames, signInNames } from '../generators/auth/names.js'
import { guardOptions, peopleReplacements, rolesFor } from '../generators/auth/people.js'
import { tenantAbility, tenantScript, uniquePerTenantMigration } from '../generators/auth/separate-tenants.js'
import { addAuthentication, signedInTests, wireApp } from '../generators/auth/wiring.js'
import { readManifest, withPackages, withScripts } from '../generators/manifest.js'
import { type FieldArgument, readFields } from '../generators/resource/fields.js'
import { migrationPath, migrationSource } from '../generators/resource/migrations.js'
import { withParents } from '../generators/resource/parents.js'
import {
  appForTests,
  importsSource,
  objectSource,
  parentsSource,
  sampleRows,
  sampleSource,
} from '../generators/resource/tests.js'
import { modelFromFields } from '../generators/resource-files.js'
import {
  abilityPath,
  chooseTenancy,
  referenceGraph,
  referencesIn,
  uniquePerTenant,
} from '../generators/tenants.js'
import { declarationsPath } from '../project/declarations.js'
import { openApp } from '../project/open-app.js'
import { type Replacements, template, templatesIn } from '../project/package-files.js'
import type { Command } from '../terminal/command.js'

const packages = ['@casl/ability', '@fastify/cookie', '@fastify/rate-limit', 'nodemailer']

const noTests = 'No test was written, because tests have no database of their own with the tables they need.'

export const generateAuth: Command = {
  name: 'generate auth',
  args: ['[field:type...]'],
  summary: 'Write users, sign-in, password resets, a page of people, API tokens, an ability and tests',
  details: `Afterwards every resource needs a sign-in. A user has an email, a role, and the fields that you name as for "generate resource":
magic-resource generate auth name tenant:references role:enum:agent,customer

A reference makes the app one with tenants, in which each user sees only the rows of their own.`,
  options: {
    model: {
      value: '<name>',
      summary: 'The resource of those who sign in. By default users, or accounts where that is taken',
    },
    tenant: { value: '<field>', summary: "Which of several references is a user's tenant, or none" },
  },
  async run({ args, values }) {
    const app = await openApp()
    const { site } = app
    const signIn = await signInNames(site, values.model)
    const names = signIn.users
    const [email, disabledAt, ...asked] = (await withParents(
      site,
      names,
      readFields(['email:email:unique', 'disabled_at:datetime:optional', ...args]),
    )) as [FieldArgument, FieldArgument, ...FieldArgument[]]
    const graph = referenceGraph(site).set(names.resource, referencesIn(asked))
    const tenancy = chooseTenancy(names.resource, referencesIn(asked), values.tenant)
    const fields = tenancy ? uniquePerTenant(tenancy, graph, names.resource, asked) : asked

    const roles = rolesFor(fields)
    const renames = { ...renamesFor(app, signIn), ...peopleReplacements(roles, fields, tenancy) }
    const ability = tenancy && tenantAbility(app, tenancy, graph, renames)
    const tenants = tenancy && tenantScript(app, tenancy)
    const tests = testsFor(app, fields, renames, ability?.forbidden ?? [])
    const files = {
      ...userFiles(
        names,
        [
          { ...email, schema: 'z.email({ pattern: z.regexes.html5Email }).toLowerCase()' },
          ...fields,
          ...roles.added,
          disabledAt,
        ],
        renames,
      ),
      ...templatesIn('auth', renames),
      ...tests?.added,
    }
    refuseExisting(files, 'Move them away first.')
    const required = fields.filter(
      ({ name, isOptional }) => (!isOptional && name !== roles.field) || name === tenancy?.foreignKey,
    )
    const scripts = [
      ...(tenants ? [{ name: tenants.name, args: tenants.args.map(toFill) }] : []),
      {
        name: `create-${names.singular}`,
        args: ['you@example.com', ...required.map(({ name }) => toFill(name))],
      },
    ]
    applyChanges([
      { files },
      tests ? { files: tests.changed } : { notes: [noTests] },
      ...(ability?.changes ?? []),
      tenancy ? uniquePerTenantMigration(app, tenancy, graph) : {},
      tenants ?? {},
      ...wireApp(signIn),
      { notes: renamingNotes(signIn, values.model) },
      manifestFor(
        fields,
        scripts.map(({ name }) => name),
      ),
    ])

    const steps = [
      'npm install',
      ...(existsSync(declarationsPath) ? ['npx magic-resource types'] : []),
      ...scripts.map(({ name, args }) => `npm run ${name} -- ${args.join(' ')}`),
      'npm run dev',
    ]
    const bounds = tenancy ? ` in their ${tenancy.name}` : ''
    console.log(
      `\nNext:\n  ${steps.join('\n  ')}\n\nWhoever has signed in may do everything${bounds} but change users. Narrow that in ${abilityPath}.\nThe first user${tenancy ? ` of each ${tenancy.name}` : ''} is an administrator, who invites the others.`,
    )
    return 0
  },
}

function toFill(field: string): string {
  return `${field}=...`
}

/** The app's names for those that the templates use. */
function renamesFor({ site, table }: App, names: SignInNames): Replacements {
  const { users, sessions, passwords, resets, tokens } = names
  const { resource, singular, model } = users
  const prefix = table.prefix.path
  const language = site.texts.defaultLanguage.tag
  return {
    User: model,
    createUser: 'createUser',
    sampleUser: 'sampleUser',
    "'users": `'${resource}`,
    '/user.js': `/${singular}.js`,
    'controllers/users/': `controllers/${resource}/`,
    'en:\n  users:': `${language}:\n  ${resource}:`,
    "'/admin/users": `'${prefix}/admin/${resource}`,
    "'/personal_tokens": `'${prefix}/${tokens.resource}`,
    personal_tokens: tokens.resource,
    personal_token: tokens.singular,
    ...(existsSync(`config/locales/${language}/people.yml`) && { 'people.yml': `${singular}_people.yml` }),
    '::crud#': `::${site.defaultContext}#`,
    user_id: `${singular}_id`,
    user_tokens: `${singular}_tokens`,
    'create-user': `create-${singular}`,
    crud_controller: `${site.defaultContext}_controller`,
    'locales/en/': `locales/${language}/`,
    'en:\n  sessions': `${language}:\n  ${sessions.resource}`,
    "'sessions": `'${sessions.resource}`,
    '/sessions/': `/${sessions.resource}/`,
    "'/session": `'${prefix}/${sessions.singular}`,
    '{ session: {': `{ ${sessions.singular}: {`,
    '\n  passwords:': `\n  ${passwords.resource}:`,
    "'passwords": `'${passwords.resource}`,
    '/passwords/': `/${passwords.resource}/`,
    "'/password": `'${prefix}/${passwords.singular}`,
    '{ password: { current': `{ ${passwords.singular}: { current`,
    password_resets: resets.resource,
    password_reset: resets.singular,
    "'/password_resets": `'${prefix}/${resets.resource}`,
    '}/password_resets': `}${prefix}/${resets.resource}`,
  }
}

function userFiles(names: GeneratedNames, fields: readonly FieldArgument[], renames: Replacements): Files {
  const { resource, singular } = names
  return {
    [`app/models/${singular}.ts`]: modelFromFields(
      names,
      fields,
      [],
      [['password_hash', 'string | null']],
      guardOptions,
    ),
    [migrationPath(`create_${resource}`)]: migrationSource(resource, fields, [
      `.addColumn('password_hash', types.text)`,
    ]),
    [migrationPath(`create_${singular}_tokens`, 1)]: template(
      'auth-migrations/create_user_tokens.ts',
      renames,
    ),
    [migrationPath(`create_${renames.personal_tokens}`, 2)]: template(
      'auth-migrations/create_personal_tokens.ts',
      renames,
    ),
  }
}

function manifestFor(fields: readonly FieldArgument[], scripts: readonly string[]): Changes {
  const { manifest, format } = readManifest()
  const completed = withPackages(
    withScripts(
      manifest,
      Object.fromEntries(scripts.map((name) => [name, `tsx ${fromProject(`scripts/${name}.ts`)}`])),
    ),
    [...packages, ...(fields.some(({ isAttachment }) => isAttachment) ? ['flydrive'] : [])],
    ['@types/nodemailer'],
  )
  return { files: { [projectFile('package.json')]: format(completed) } }
}

/** `fields` are the user's beside the address. */
function testsFor(
  { site }: App,
  fields: readonly FieldArgument[],
  renames: Replacements,
  forbidden: readonly string[],
): { added: Files; changed: Files } | undefined {
  const app = appForTests()
  const parents = sampleRows(
    fields.flatMap(({ association }) => site.models.get(association?.parent.resource ?? '') ?? []),
  )
  if (!app || !parents) return undefined
  // The tests create several users.
  const values = fields.map((field) =>
    field.isUnique && field.type === 'string' ? `${field.name}: email` : sampleSource(field, parents, 0),
  )
  const tests = templatesIn('auth-tests', {
    ...renames,
    "import { buildApp as buildGuestApp } from '../app.js'": `${importsSource(parents)}import { buildApp as buildGuestApp } from '${app.module}'`,
    '../app.js': app.module,
    '  return { email }': `${parentsSource(parents)}  return ${objectSource(['email', ...values])}`,
  })
  const builders = Object.entries(app.files).map(([file, source]) => addAuthentication(file, source).files)
  return { added: Object.assign({}, ...builders, tests), changed: signedInTests(app.module, forbidden) }
}
