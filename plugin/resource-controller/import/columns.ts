import type { Visit } from '../../../views-runtime/core/scope.js'
import { versionNames } from '../../../views-runtime/edits/shown.js'
import { type Field, unknownField } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { associationThrough } from '../../../views-runtime/records/model.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import { foldText } from '../../../views-runtime/search/typed-text.js'
import { fieldLabel } from '../../../views-runtime/texts/labels.js'
import { writableFields } from '../../access/fields.js'
import { forbidden } from '../../access/route-access.js'
import { tableFacts } from '../../models/table-facts.js'
import { InvalidResourceController } from '../errors.js'
import type { Exchange } from '../exchange.js'

// Which field a column's header means.

/** A field that a header may name. */
export interface Target {
  readonly name: string
  readonly label: string
  readonly field: Field
  readonly isWritable: boolean
  /** Whether it can be written, or tells which record a row is. Any other is recognized, and left out. */
  readonly isImported: boolean
  /** Whether its stored values must be neither shown nor compared. */
  readonly isSecret: boolean
}

/** The columns that the option `by` names. */
export function matchedBy({ options }: Exchange): readonly string[] {
  return typeof options.import === 'object' ? [options.import.by ?? []].flat() : []
}

export async function targetsOf(exchange: Exchange): Promise<Target[]> {
  const { definition, rules, fixed, visit, place } = exchange
  const { columns } = await tableFacts(definition)
  const by = matchedBy(exchange)
  const stray = by.find((name) => !definition.hasColumn(name))
  if (stray !== undefined)
    throw new InvalidResourceController(definition.name, `import.by names "${stray}", which is no column.`)
  const isVisible = (name: string): boolean => isOpen(visit.openFields, definition, name)
  // Matching rows by a hidden field would tell its values.
  if (!by.every((name) => isVisible(name) || Object.hasOwn(fixed, name))) throw forbidden(visit)
  const permitted = [
    await writableFields(visit.access, rules, 'create'),
    await writableFields(visit.access, rules, 'update'),
  ]

  const targets = [
    ...new Set([...definition.key, ...by, ...definition.fields.keys(), ...definition.computed.keys()]),
  ].map((name) => {
    const field = definition.fields.get(name) ?? { ...unknownField, type: columns.get(name) ?? 'unknown' }
    const isFixed = Object.hasOwn(fixed, name)
    const isWritable =
      definition.fields.has(name) &&
      definition.takes(name, false) &&
      permitted.some((names) => names?.includes(name) ?? true) &&
      !(isFixed || versionNames.includes(name) || definition.associations.has(name)) &&
      (field.items ?? field).type !== 'file'
    return {
      name,
      label: fieldLabel(visit, place, name),
      field,
      isWritable,
      isImported: isWritable || (!isFixed && (by.includes(name) || definition.key.includes(name))),
      isSecret: !isVisible(name) || isPassword(name, field),
    }
  })
  return targets.filter(({ name, isWritable }) => isWritable || isVisible(name))
}

/** The request as it would be in another language or time zone, as far as labels and a file's texts can tell. */
export function visitWith(visit: Visit, tag: string, timeZone = visit.timeZone): Visit {
  const { site, openFields } = visit
  const warn = (message: string): void => visit.warn(message)
  return { site, openFields, timeZone, warn, language: site.texts.language(tag) } as Visit
}

/** The app's languages, the request's first. */
export function languagesOf({ language, site }: Visit): string[] {
  return [...new Set([language.tag, ...site.texts.tags])]
}

/** Longer text is no header, and not worth folding. */
const maxHeaderLength = 200

function comparable(header: string): string {
  return foldText(header.slice(0, maxHeaderLength)).replace(/[^\p{L}\p{N}#%]/gu, '')
}

/** `Price (EUR)` without its unit, and `Due (Europe/Berlin)` without its time zone. */
const withoutRemark = (header: string): string =>
  header.slice(0, maxHeaderLength).replace(/[([][^([]*[)\]]$/, '')

/** What the fields are called in each of the app's languages. */
export class Headers {
  readonly #targets: readonly Target[]
  /** By language, a label for each target. */
  readonly #labels: Map<string, string[]>
  /** For each target, all that it may be called. */
  readonly #names: Set<string>[]

  constructor({ definition, visit, place }: Exchange, targets: readonly Target[]) {
    const labelsIn = (tag: string): string[] =>
      targets.map(({ name }) => comparable(fieldLabel(visitWith(visit, tag), place, name)))
    this.#targets = targets
    this.#labels = new Map(languagesOf(visit).map((tag) => [tag, labelsIn(tag)]))
    this.#names = targets.map(({ name }, index) => {
      const labels = [...this.#labels.values()].map((each) => each[index] as string)
      const association = associationThrough(definition, name)?.name ?? name
      const others = languagesOf(visit).map((tag) => fieldLabel(visitWith(visit, tag), place, association))
      return new Set([...labels, ...[name, association, ...others].map(comparable)].filter(Boolean))
    })
  }

  readonly isName = (text: string): boolean => {
    const spellings = [text, withoutRemark(text.trim())].map(comparable)
    return this.#names.some((names) => spellings.some((spelling) => names.has(spelling)))
  }

  /** The language that most of the headers are in. */
  languageOf(headers: readonly string[]): string {
    const spelled = new Set(headers.flatMap((header) => [header, withoutRemark(header)].map(comparable)))
    const score = ([, labels]: [string, string[]]): number =>
      labels.filter((each) => spelled.has(each)).length
    return ([...this.#labels].toSorted((a, b) => score(b) - score(a))[0] as [string, string[]])[0]
  }

  /**
   * The field of each header. The surest matches go first, and a field that one has taken is out of the running. Two
   * equally good headers both get it, so that the user is asked.
   */
  match(headers: readonly string[]): (Target | undefined)[] {
    const labels = this.#labels.get(this.languageOf(headers)) as string[]
    const tests: ((header: string, index: number) => boolean | undefined)[] = [
      (header, index) => header === this.#targets[index]?.name,
      (header, index) => comparable(header) === labels[index],
      (header, index) => comparable(withoutRemark(header)) === labels[index],
      (header, index) => this.#names[index]?.has(comparable(header)),
      (header, index) => this.#names[index]?.has(comparable(withoutRemark(header))),
    ]
    const found: (Target | undefined)[] = headers.map(() => undefined)
    for (const test of tests) {
      const taken = new Set(found)
      for (const [column, header] of headers.entries()) {
        if (found[column] || header === '') continue
        const fitting = this.#targets.filter((target, index) => !taken.has(target) && test(header, index))
        found[column] = fitting.find((target) => !found.includes(target)) ?? fitting[0]
      }
    }
    return found.map((target) => (target?.isImported ? target : undefined))
  }
}
