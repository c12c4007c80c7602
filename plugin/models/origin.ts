import type { Row } from '../stores/store.js'

/** Where a record came from. */
export interface Origin {
  /** Its values as the store gave them, whatever the app has done to them since. */
  readonly row: Row
  /** The records that came from one query with it, itself included. */
  peers: readonly Row[] | undefined
}

/** What extends this class adds its fields to the given object. */
class Adopter {
  constructor(record: object) {
    // biome-ignore lint/correctness/noConstructorReturn: see above
    return record
  }
}

/** A private field is as well hidden as an entry of a `WeakMap`, and costs the garbage collector far less. */
class StoredRecord extends Adopter {
  readonly #origin: Origin

  constructor(record: object, origin: Origin) {
    super(record)
    this.#origin = origin
  }

  static originOf(record: object): Origin | undefined {
    return typeof record === 'object' && record !== null && #origin in record ? record.#origin : undefined
  }
}

/** Undefined for a new record, which may have a key too, where the app makes up its own. */
export const originOf: (record: object) => Origin | undefined = StoredRecord.originOf

export function setOrigin(record: object, origin: Origin): void {
  new StoredRecord(record, origin)
}
