import { AsyncLocalStorage } from 'node:async_hooks'
import type { Languages } from '../../views-runtime/records/model.js'

const ofRequest = new AsyncLocalStorage<Languages>()

/** Until an app is loaded, the default language is not known. Its texts are then kept plain, which stands for it. */
export const unnamed = 'und'

let ofProcess: Languages = { all: [unnamed], wanted: [unnamed] }
let isNeeded = false

/** Only where a model has translated fields, since before Node 24 it slows every promise of the process. */
export function needLanguages(): void {
  isNeeded = true
}

export function needsLanguages(): boolean {
  return isNeeded
}

export function setDefaultLanguages(languages: Languages): void {
  ofProcess = languages
}

export function inLanguages<T>(languages: Languages, work: () => T): T {
  return ofRequest.run(languages, work)
}

/** Outside a request, those of the app that was loaded last. */
export function currentLanguages(): Languages {
  return ofRequest.getStore() ?? ofProcess
}
