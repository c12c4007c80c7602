import { forbidden } from '../../access/route-access.js'
import { batchesOf, rowParam, whereParams } from '../../models/reading/keys.js'
import { Refusal } from '../../models/refusal.js'
import { transaction } from '../../models/writing/write.js'
import { isRefusedWrite } from '../../stores/refused-write.js'
import { runAfterCommit } from '../actions/after-write.js'
import { maxListed, Plan } from './plan.js'
import { batchSize, type Records } from './records.js'
import type { SheetRow } from './sheet.js'

// The write of an import: all of its rows, or none.

export interface Result {
  readonly outcome: 'previewed' | 'stale' | 'refused' | 'imported'
  readonly plan: Plan
}

/** Undoes the transaction. */
class Undone extends Error {
  constructor(readonly plan: Plan | undefined) {
    super('Nothing was imported.')
  }
}

/** Goes on after a refused row, to find the others too. Gives the params of the saved records. */
async function carryOut(plan: Plan): Promise<string[]> {
  const { records } = plan
  const { definition, visit } = records.exchange
  const saved: string[] = []
  for (const batch of batchesOf(plan.saves, batchSize)) {
    const params = batch.flatMap(({ param }) => param ?? [])
    const found = params.length > 0 ? await records.visible(whereParams(definition, params)) : []
    const byParam = new Map(found.map((record) => [rowParam(definition, record), record]))
    for (const { row, param, sent } of batch) {
      const errors = await records.errorsOf(async () => {
        // The hook of an earlier row may have taken it away.
        if (param !== undefined && !byParam.has(param)) throw forbidden(visit)
        const { record, errors } = await records.save(byParam.get(param as string), sent)
        if (!errors) saved.push(rowParam(definition, record))
        return errors
      })
      if (!errors) continue
      plan.counts[param === undefined ? 'created' : 'updated']--
      plan.refuse(row, errors)
      if (plan.errors.length === maxListed) return saved
    }
  }
  return saved
}

async function afterCommit(records: Records, saved: readonly string[]): Promise<void> {
  const { definition, options, request, rows, scope } = records.exchange
  for (const params of batchesOf(options.afterCommit ? saved : [], batchSize)) {
    for (const record of await records.complete(
      await rows.inScope.where(whereParams(definition, params)).records(),
    )) {
      request.r.resource = record
      await runAfterCommit(records.exchange)
    }
  }
  scope.record = undefined
}

/** The plan is made again with the records locked. With a `digest`, it is carried out only if it is still that one. */
export async function writeRows(
  records: Records,
  rows: readonly SheetRow[],
  digest: unknown,
): Promise<Result> {
  const { definition, visit } = records.exchange
  const undoFlashes = visit.checkpoint()
  try {
    const { plan, saved } = await transaction(definition, async () => {
      const plan = await Plan.of(records, rows, true)
      if (digest !== undefined && (digest !== plan.digest || !plan.isReady)) throw new Undone(undefined)
      const saved = plan.isReady ? await carryOut(plan) : []
      if (!plan.isReady) throw new Undone(plan)
      return { plan, saved }
    })
    await afterCommit(records, saved)
    return { outcome: 'imported', plan }
  } catch (error) {
    undoFlashes()
    // A deferred constraint fails at the commit, and does not say for which row.
    if (isRefusedWrite(error)) throw new Refusal('', 'refused', error.explanation)
    if (!(error instanceof Undone)) throw error
    // A plan that has waited for another import's locks may have seen only a part of that one's rows.
    return error.plan
      ? { outcome: 'refused', plan: error.plan }
      : { outcome: 'stale', plan: await Plan.of(records, rows) }
  }
}
