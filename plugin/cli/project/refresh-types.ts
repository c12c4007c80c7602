import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

/** Runs `magic-resource types` in a process of its own, which sees the app's files as they are now. */
export async function refreshTypes(): Promise<void> {
  const bin = fileURLToPath(new URL('../bin.js', import.meta.url))
  await once(spawn(process.execPath, [bin, 'types'], { stdio: 'inherit' }), 'close')
}
