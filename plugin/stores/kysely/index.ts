export { createIndexes } from './indexes.js'
export { kyselyStore } from './kysely-store.js'
export { joinTransactions } from './transactions/join-transactions.js'
export { currentTransaction } from './transactions/transactions.js'
