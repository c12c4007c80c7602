import { didYouMean } from '../../views-runtime/did-you-mean.js'
import { describeSchema } from '../../views-runtime/schema/describe-schema.js'
import { holdsRows } from '../../views-runtime/schema/field.js'
import type { Definition } from './definition.js'
import { InvalidModel } from './errors.js'

const optionNames = [
  'schema',
  'store',
  'searchable',
  'order',
  'belongsTo',
  'hasMany',
  'displayName',
  'beforeSave',
]

/** Throws for the mistakes that show without a database, and without the other models. */
export function checkModel(name: string, options: Definition['options']): void {
  const refuse = (fault: string): never => {
    throw new InvalidModel(String(name), fault)
  }
  if (typeof name !== 'string' || !/^[\p{L}\p{N}_]+$/u.test(name)) {
    refuse(`its name must be that of a resource: defineModel('books', { schema, store }).`)
  }
  for (const option of Object.keys(options ?? {})) {
    if (optionNames.includes(option)) continue
    refuse(
      `it has no option "${option}".${didYouMean(option, optionNames) || ` It takes ${optionNames.join(', ')}.`}`,
    )
  }
  if (!options?.schema?.['~standard'])
    refuse('its schema must be a Standard Schema, such as z.object({ ... }).')
  if (typeof options.store?.select !== 'function')
    refuse(`its store must be a Store, such as kyselyStore(db, '${name}').`)

  const { type, fields } = describeSchema(options.schema)
  if (type !== 'object' && type !== 'unknown') refuse('its schema must describe an object.')
  if (fields?.has('errors'))
    refuse('a record carries its errors under "errors". Give that field another name.')
  for (const association of Object.keys(options.hasMany ?? {})) {
    const field = fields?.get(association)
    if (field && !holdsRows(field))
      refuse(`its schema must list "${association}" as an array of objects, or not at all.`)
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
