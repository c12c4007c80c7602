// `magic-resource dev` loads this before the server, and so at every restart.
import { isMainThread } from 'node:worker_threads'
import { refreshTypes } from './project/declarations.js'

if (isMainThread) void refreshTypes()
