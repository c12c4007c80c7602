#!/usr/bin/env node
import { runCommandLine } from './run-command-line.js'

// As in `magic-resource routes | head`.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

const status = await runCommandLine(process.argv.slice(2))

// The app's modules may hold a connection pool or a timer, which would keep the process alive.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))),
)
process.exit(status)
