interface CommandOption {
  /** How the help names its value. An option without one is a switch. */
  readonly value?: string
  readonly summary: string
}

export interface Invocation {
  readonly args: readonly string[]
  /** The options that take a value. */
  readonly values: Readonly<Record<string, string | undefined>>
  readonly switches: ReadonlySet<string>
}

export interface Command {
  /** The words that call it: `generate resource`. */
  readonly name: string
  /** `<required>`, `[optional]` or `[any number...]`. */
  readonly args?: readonly string[]
  readonly options?: Readonly<Record<string, CommandOption>>
  readonly summary: string
  /** What its `--help` adds to the summary. */
  readonly details?: string
  /** Gives the exit status. */
  run(invocation: Invocation): Promise<number>
}
