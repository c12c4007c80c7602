import { isPassword } from '../../../../views-runtime/fields/is-password.js'
import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import { timestampNames } from '../../../models/table-facts.js'
import { UsageError } from '../../terminal/errors.js'
import { recordMembers } from '../from-database/planning/plan-table.js'
import { type ArgumentType, enumType, keyTypes, plainTypes, typeNames } from './field-types.js'
import type { Parent } from './find-parent.js'

/** A field as the command line gives it. */
export interface AskedField extends ArgumentType {
  /** That of its column. */
  readonly name: string
  readonly type: string
  readonly isOptional: boolean
  readonly isUnique: boolean
  /** For `references`: the association's name, and the resource that it leads to, in any spelling. */
  readonly association?: { readonly name: string; readonly target: string }
}

export interface FieldArgument extends AskedField {
  readonly association?: AskedField['association'] & { readonly parent: Parent }
}

const modifiers = ['optional', 'unique']

const managedNames = ['id', ...timestampNames, ...recordMembers]

function namesOf({ name, association }: AskedField): string[] {
  return association ? [association.name, name] : [name]
}

/** Reads `title`, `isbn:string:optional:unique`, `status:enum:open,closed` and `editor:references:users`. */
export function readFields(words: readonly string[]): AskedField[] {
  const fields = words.map(readField)
  const names = fields.flatMap(namesOf)
  const twice = names.find(
    (name, index) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < index,
  )
  if (twice) throw new UsageError(`The field ${twice} is named twice.`)
  return fields
}

function readField(word: string): AskedField {
  function refuse(reason: string): never {
    throw new UsageError(`The field "${word}" is wrong: ${reason}`)
  }

  const [name = '', type = 'string', ...given] = word.split(':')
  if (!/^[a-z]\w*$/.test(name))
    refuse('its name begins with a small letter, and has letters, digits and underscores.')
  if (!typeNames.includes(type))
    refuse(`the types are ${typeNames.join(', ')}.${didYouMean(type, typeNames)}`)

  const others = given.filter((each) => !modifiers.includes(each))
  const detail = type === 'enum' || type === 'references' ? others.shift() : undefined
  if (others[0] !== undefined)
    refuse(`after the type come only optional and unique.${didYouMean(others[0], modifiers)}`)
  const field = {
    name,
    type,
    isOptional: given.includes('optional') || type.startsWith('file'),
    isUnique: given.includes('unique'),
  }
  const typed = withType(field, detail, refuse)

  const managed = namesOf(typed).find((each) => managedNames.includes(each))
  if (managed) refuse(`every record has ${managed} already. Leave it out, or give it another name.`)
  if (typed.column === 'text' && type !== 'enum' && isPassword(name))
    refuse(
      'it would be stored as it is typed. Add it by hand with a digest, as "Passwords and uploads" in docs/models.md shows.',
    )
  return typed
}

function withType(
  field: Omit<AskedField, keyof ArgumentType>,
  detail: string | undefined,
  refuse: (reason: string) => never,
): AskedField {
  if (field.type === 'references') {
    const name = field.name.replace(/_id$/, '')
    return {
      ...field,
      ...keyTypes.integer,
      name: `${name}_id`,
      association: { name, target: detail ?? name },
    }
  }
  if (field.type !== 'enum') return { ...field, ...plainTypes[field.type as keyof typeof plainTypes] }
  const values = (detail ?? '').split(',').map((value) => value.trim())
  if (values.includes('') || new Set(values).size < values.length)
    refuse(`an enum lists each of its values once: ${field.name}:enum:open,closed.`)
  return { ...field, ...enumType(values) }
}
