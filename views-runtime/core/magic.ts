import type { Visit } from './visit.js'

/** What follows when an app uses a piece of magic: an error, a warning in the log, or nothing. */
type MagicSwitch = 'exception' | 'warning' | false

export interface MagicSwitches {
  /** A pattern for another object must name its resource. */
  readonly forceResourceNameDefinition: MagicSwitch
  /** A controller may assign only records of its own resource. */
  readonly assertResourceNameInController: MagicSwitch
  /** `contentFor` and `content` are banned. */
  readonly disableContentForHelper: MagicSwitch
}

/** Throws, logs a warning or does nothing, depending on the app's setting of the switch. */
export function breakRule(visit: Visit, rule: keyof MagicSwitches, describe: () => Error): void {
  const level = visit.site.magic[rule]
  if (level === 'exception') throw describe()
  if (level === 'warning') visit.warn(describe().message)
}
