import { pathBelow } from '../../fields/error-path.js'
import { type Issue, issuePath } from '../../fields/libraries/issues.js'
import type { Input } from '../input.js'

/** Where an issue belongs. There is no `input` for a value that was not sent. */
export interface IssueLocation {
  readonly path: string
  readonly input?: Input
  /** The object or list that holds the input, and its key there. */
  readonly holder?: Input
  readonly key?: string
}

export function locateIssue(issue: Issue, root: Input): IssueLocation {
  let location: IssueLocation = { path: '', input: root }
  for (const key of issuePath(issue)) {
    const input = location.input?.children?.get(key)
    location = { path: input?.path ?? pathBelow(location.path, key), input, holder: location.input, key }
  }
  return location
}
