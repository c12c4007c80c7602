import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import { drawKey, isRoutesDefinition } from '../../define-routes.js'
import { refuse } from '../arguments/call.js'
import { type CallBlock, readArguments } from '../arguments/read-arguments.js'
import { type CallRunner, include, includeConcern } from './drawing.js'

/** The calls that reuse routes written elsewhere. */
export const INCLUDE_CALLS = {
  concern(drawing, _scope, call) {
    const example = "concern('commentable', () => resources('comments'))"
    const { names, block } = readArguments(call, { names: 'one', block: 'required', example })
    drawing.concerns.set(names[0] as string, block)
  },

  concerns(drawing, scope, call) {
    const { names, options } = readArguments(call, {
      names: 'some',
      options: true,
      example: "concerns('commentable')",
    })
    for (const name of names) includeConcern(drawing, scope, call, name, options)
  },

  draw(drawing, scope, call) {
    const [source] = call.args
    const definition = typeof source === 'string' ? drawing.files.get(source) : source
    if (isRoutesDefinition(definition)) {
      include(drawing, scope, call, definition[drawKey] as CallBlock, drawing.mapper)
    } else if (typeof source === 'string') {
      const suggestion = didYouMean(source, drawing.files.keys())
      refuse(
        call,
        `create config/routes/${source}.ts, with defineRoutes(...) as its default export.${suggestion}`,
      )
    } else {
      refuse(call, 'it takes the name of a file in config/routes/, or the result of defineRoutes(...).')
    }
  },
} satisfies Record<string, CallRunner>
