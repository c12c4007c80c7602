export { resourceController } from './resource-controller.js'
export type { ResourceOptions } from './resource-options.js'
