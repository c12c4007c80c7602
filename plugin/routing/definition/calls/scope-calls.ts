import { readArguments } from '../arguments/read-arguments.js'
import { readOptions } from '../arguments/read-options.js'
import { nestedIfInBlock, placeScope } from '../scopes/resource-scope.js'
import { narrowScope } from '../scopes/scope.js'
import { type CallRunner, runBlock } from './drawing.js'

function place(name: 'member' | 'collection' | 'new' | 'nested'): CallRunner {
  return (drawing, scope, call) => {
    const { block } = readArguments(call, { block: 'required', example: `${name}(() => get('preview'))` })
    runBlock(drawing, placeScope(scope, call, name), call, block)
  }
}

/** A call that is a scope with the one option of its own name: `defaults({ format: 'json' }, () => …)`. */
function oneOption(example: string): CallRunner {
  return (drawing, scope, call) => {
    const [value, ...rest] = call.args
    const { block } = readArguments(call, { block: 'required', example }, rest)
    const options = readOptions(call, 'scope', { [call.name]: value ?? null })
    runBlock(drawing, narrowScope(scope, call, options), call, block)
  }
}

/** The calls that say something about the routes that follow or that stand in their block. */
export const SCOPE_CALLS = {
  member: place('member'),
  collection: place('collection'),
  new: place('new'),
  nested: place('nested'),
  controller: oneOption("controller('pages', () => …)"),
  defaults: oneOption("defaults({ format: 'json' }, () => …)"),
  constraints: oneOption("constraints({ subdomain: 'api' }, () => …)"),

  shallow(drawing, scope, call) {
    const { block } = readArguments(call, { block: 'required', example: 'shallow(() => …)' })
    runBlock(drawing, { ...scope, shallow: true }, call, block)
  },

  scope(drawing, scope, call) {
    const example = "scope('admin', { as: 'admin' }, () => …)"
    const { names, options, block } = readArguments(call, {
      names: 'any',
      options: true,
      block: 'required',
      example,
    })
    const checked = readOptions(
      call,
      'scope',
      names.length > 0 ? { ...options, path: names.join('/') } : options,
    )
    runBlock(drawing, narrowScope(scope, call, checked), call, block)
  },

  namespace(drawing, scope, call) {
    const example = "namespace('admin', () => …)"
    const { names, options, block } = readArguments(call, {
      names: 'one',
      options: true,
      block: 'required',
      example,
    })
    const [name] = names
    const own = { path: name, as: name, module: name, ...readOptions(call, 'scope', options) }
    const lasting = { shallowPath: own.path || '', shallowPrefix: own.as || '' }
    runBlock(drawing, narrowScope(nestedIfInBlock(scope, call), call, { ...lasting, ...own }), call, block)
  },

  resourcesPathNames(_drawing, scope, call) {
    const { options } = readArguments(call, { options: true, example: "resourcesPathNames({ new: 'neu' })" })
    const { pathNames = {} } = readOptions(call, 'scope', { pathNames: options })
    for (const [action, word] of Object.entries(pathNames)) scope.pathNames.set(action, word)
  },
} satisfies Record<string, CallRunner>
