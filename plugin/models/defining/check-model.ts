import type { Site } from '../../../views-runtime/core/site.js'
import { describeSchema, unreadableReason } from '../../../views-runtime/fields/describing/describe-schema.js'
import { holdsRows } from '../../../views-runtime/fields/field.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Definition } from '../definition.js'
import { InvalidModel } from '../errors.js'
import { idsName } from './resolve-associations.js'

const optionNames = [
  'schema',
  'store',
  'primaryKey',
  'readOnly',
  'timestamps',
  'softDelete',
  'history',
  'searchable',
  'order',
  'belongsTo',
  'hasMany',
  'hasOne',
  'attachments',
  'translated',
  'computed',
  'displayName',
  'beforeSave',
  'afterLoad',
  'afterWrite',
  'afterCommit',
]

const associationOptionNames = {
  belongsTo: ['model', 'foreignKey', 'references'],
  hasMany: ['model', 'foreignKey', 'references', 'order', 'through', 'source'],
  hasOne: ['model', 'foreignKey', 'references', 'order'],
}

/** What is wrong with the first key that is not among the known ones. */
function strayOption(options: unknown, known: readonly string[]): string | undefined {
  const stray = Object.keys(options ?? {}).find((option) => !known.includes(option))
  return stray && `has no option "${stray}".${didYouMean(stray, known) || ` It takes ${known.join(', ')}.`}`
}

function isListOfNames(value: unknown): boolean {
  return Array.isArray(value) && value.every((each) => typeof each === 'string' && each !== '')
}

export function attachmentsOf({ attachments = [] }: Definition['options']): Definition['attachments'] {
  return new Map(
    Array.isArray(attachments) ? attachments.map((name) => [name, undefined]) : Object.entries(attachments),
  )
}

/** Throws for the mistakes that show without a database, and without the other models. */
export function checkModel(name: string, options: Definition['options']): void {
  const refuse = (fault: string): never => {
    throw new InvalidModel(String(name), fault)
  }
  if (typeof name !== 'string' || !/^[\p{L}\p{N}_]+$/u.test(name)) {
    refuse(`its name must be that of a resource: defineModel('books', { schema, store }).`)
  }
  const stray = strayOption(options, optionNames)
  if (stray) refuse(`it ${stray}`)
  if (!options?.schema?.['~standard'])
    refuse('its schema must be a Standard Schema, such as z.object({ ... }).')
  if (typeof options.store?.select !== 'function')
    refuse(`its store must be a Store, such as kyselyStore(db, '${name}').`)
  if (!isListOfNames([options.primaryKey ?? []].flat()))
    refuse(`its primaryKey must be a column or a list of columns: 'code', or ['order_id', 'line'].`)
  if (typeof (options.readOnly ?? false) !== 'boolean' && !isListOfNames(options.readOnly))
    refuse('its readOnly must be a list of fields, or true for all.')
  for (const flag of ['timestamps', 'history'] as const)
    if (typeof (options[flag] ?? true) !== 'boolean') refuse(`its ${flag} must be true or false.`)
  if (!isListOfNames([options.softDelete ?? 'deleted_at']))
    refuse(`its softDelete must name a column: 'deleted_at'.`)
  for (const hook of ['beforeSave', 'afterLoad', 'afterWrite', 'afterCommit'] as const)
    if (!['function', 'undefined'].includes(typeof options[hook])) refuse(`its ${hook} must be a function.`)
  for (const kind of ['belongsTo', 'hasMany', 'hasOne'] as const) {
    for (const [association, declared] of Object.entries(options[kind] ?? {})) {
      const fault =
        Object.hasOwn(Object(declared), 'model') && strayOption(declared, associationOptionNames[kind])
      if (fault) refuse(`its association "${association}" ${fault}`)
    }
  }

  const { type, fields } = describeSchema(options.schema)
  if (type !== 'object' && type !== 'unknown') refuse('its schema must describe an object.')
  if (!isListOfNames(options.translated ?? [])) refuse('its translated must be a list of fields.')
  for (const text of options.translated ?? []) {
    const field = fields?.get(text)
    if (field?.type !== 'string' || field.choices || [options.primaryKey ?? 'id'].flat().includes(text))
      refuse(`its translated field "${text}" must be free text in its schema, and no key.`)
  }
  for (const [attachment, disk] of attachmentsOf(options)) {
    const field = fields?.get(attachment)
    if ((field?.items ?? field)?.type !== 'file')
      refuse(`its attachment "${attachment}" must be a file or a list of files in its schema.`)
    if (disk !== undefined && typeof disk?.putStream !== 'function')
      refuse(`its attachment "${attachment}" must be given a Disk from flydrive.`)
  }
  if (fields?.has('errors'))
    refuse('a record carries its errors under "errors". Give that field another name.')
  for (const [association, declared] of Object.entries(options.hasMany ?? {})) {
    const field = fields?.get(association)
    if (field && 'through' in Object(declared))
      refuse(
        `its schema cannot list "${association}". To choose records, list "${idsName(association, fields)}".`,
      )
    if (field && !holdsRows(field))
      refuse(`its schema must list "${association}" as an array of objects, or not at all.`)
  }
  for (const association of Object.keys(options.hasOne ?? {})) {
    if ((fields?.get(association)?.type ?? 'object') !== 'object')
      refuse(`its schema must list "${association}" as an object, or not at all.`)
  }
  for (const association of Object.keys(options.belongsTo ?? {})) {
    const field = fields?.get(association)
    if (field && field.type !== 'object') {
      refuse(
        `its schema must list "${association}" as an object. To choose a record, list "${association}_id".`,
      )
    }
  }
}

/** What is wrong with the models whose schemas cannot be read. */
export function schemaWarnings({ models }: Site): string[] {
  return [...models.values()].flatMap((model) => {
    const reason = unreadableReason((model as Definition).options.schema)
    if (reason === undefined) return []
    return `The model "${model.name}" gets no controls or columns from its schema, and saves only if that drops what it does not list. ${reason}`
  })
}
