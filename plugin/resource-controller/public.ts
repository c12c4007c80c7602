export type { ResourceControllerOptions } from './options.js'
export { resourceController } from './resource-controller.js'
