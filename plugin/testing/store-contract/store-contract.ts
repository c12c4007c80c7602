import type { ContractCase } from './contract-case.js'
import { optionalCases } from './optional-cases.js'
import { queryCases } from './query-cases.js'
import { transactionCases } from './transaction-cases.js'
import { writeCases } from './write-cases.js'

/**
 * What every `Store` must do, as tests for any runner. Each case needs empty tables.
 *
 * @example
 * for (const { name, run } of storeContract) test(name, async () => run(await emptyStores()))
 */
export const storeContract: readonly ContractCase[] = [
  ...writeCases,
  ...queryCases,
  ...transactionCases,
  ...optionalCases,
]
