import { modelKey } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { AssociationNotLoaded } from '../errors.js'
import { isStored } from '../records.js'
import { displayName } from './display-name.js'
import { publicValues } from './public-values.js'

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
  const { belongsTo, hasMany } = definition.options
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
  for (const name of Object.keys({ ...belongsTo, ...hasMany })) {
    const refuse = (): never => {
      throw new AssociationNotLoaded(name, definition.name, name)
    }
    Object.defineProperty(prototype, name, replaceable(name, refuse))
  }
  return prototype
}
