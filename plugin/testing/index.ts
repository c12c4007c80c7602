export type { ContractCase, ContractStores } from './store-contract/contract-case.js'
export { storeContract } from './store-contract/store-contract.js'
