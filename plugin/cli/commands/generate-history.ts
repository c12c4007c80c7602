import { historyTable } from '../../models/history.js'
import { applyChanges, onlyMissing } from '../code/write-files.js'
import { migrationPath } from '../generators/resource/migrations.js'
import { requireApp } from '../project/open-app.js'
import { template } from '../project/package-files.js'
import type { Command } from '../terminal/command.js'

export const generateHistory: Command = {
  name: 'generate history',
  args: [],
  summary: 'Add the table in which models keep their history',
  details: 'Afterwards, give "history: true" to each model whose changes you want to see.',
  options: {},
  async run() {
    requireApp()
    const files = { [migrationPath(`create_${historyTable}`)]: template('history/migration.ts') }
    applyChanges([
      {
        files: onlyMissing(files),
        notes: ['Give "history: true" to each model whose changes you want to see.'],
      },
    ])
    return 0
  },
}
