import { accessSync, constants } from 'node:fs'
import { delimiter, join } from 'node:path'
import { after, test } from 'node:test'
import { chromium } from 'playwright-core'

const names = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome']
const missing = 'No Chrome or Chromium on PATH or in CHROME_PATH'

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK)
    return true
  } catch {
    return false
  }
}

const onPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((dir) => names.map((name) => join(dir, name)))
const executablePath = (process.env.CHROME_PATH ? [process.env.CHROME_PATH] : onPath).find(isExecutable)

let launched: ReturnType<typeof chromium.launch> | undefined
after(async () => (await launched)?.close())

/** A test that gets a page of its own. `contextOptions` are Playwright's, such as `javaScriptEnabled`. */
export function browserTest(name, run, contextOptions = {}) {
  test(name, { skip: !executablePath && process.env.CI !== 'true' && missing }, async (t) => {
    if (!executablePath) throw new Error(missing)
    launched ??= chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
    const context = await (await launched).newContext({ locale: 'en-US', ...contextOptions })
    try {
      await run(await context.newPage(), t)
    } finally {
      await context.close()
    }
  })
}
