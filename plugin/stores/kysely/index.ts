export { createIndexes } from './indexes.js'
export { kyselyStore } from './kysely-store.js'
export { currentTransaction } from './transactions.js'
