import { modelKey } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { AssociationNotLoaded } from '../errors.js'
import { peek } from '../preloading/preloaded.js'
import { idsOf, isStored } from '../records.js'
import { computedProperty } from './computed-fields.js'
import { displayName } from './display-name.js'
import { publicValues } from './public-values.js'
import { idsName } from './resolve-associations.js'

/** A record's own property of that name takes the place of this one. */
function replaceable(name: string, get: (this: Row) => unknown): PropertyDescriptor {
  return {
    get,
    set(this: Row, value: unknown): void {
      Object.defineProperty(this, name, { value, enumerable: true, writable: true, configurable: true })
    },
  }
}

/** What all records of a model inherit. None of it is enumerable, so a record spreads like a plain row. */
export function recordPrototype(definition: Definition): object {
  const { belongsTo, hasMany = {}, hasOne } = definition.options
  const prototype = Object.create(Object.prototype, {
    [modelKey]: { value: definition },
    persisted: replaceable('persisted', function () {
      return isStored(this)
    }),
    toString: {
      value(this: Row): string {
        return displayName(definition, this)
      },
    },
    toJSON: {
      value(this: Row): Row {
        return publicValues(this, definition.fields)
      },
    },
  })
  const counts = Object.keys(hasMany).map((name) => `${name}_count`)
  for (const name of [...Object.keys({ ...belongsTo, ...hasMany, ...hasOne }), ...counts]) {
    const isCount = counts.includes(name)
    function read(this: Row): unknown {
      if (isCount && definition.hasColumn(name)) return undefined
      const value = peek(definition, this, name)
      if (value === undefined) throw new AssociationNotLoaded(name, definition.name, name)
      return value
    }
    Object.defineProperty(prototype, name, replaceable(name, read))
  }
  for (const [name, declared] of Object.entries(hasMany)) {
    if (!('through' in Object(declared))) continue
    function readIds(this: Row): unknown[] {
      return idsOf(definition.associations.get(name) as Association, this[name])
    }
    const ids = idsName(name, definition.fields)
    Object.defineProperty(prototype, ids, replaceable(ids, readIds))
  }
  for (const name of definition.computed.keys())
    Object.defineProperty(prototype, name, computedProperty(definition, name))
  return prototype
}
