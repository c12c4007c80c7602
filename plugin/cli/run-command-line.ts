import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import { appFolderIn } from '../app/app-files.js'
import { closeDatabase } from './catalog/read-database.js'
import { readIfExists } from './code/write-files.js'
import { check } from './commands/check.js'
import { dev } from './commands/dev.js'
import { generateAuth } from './commands/generate-auth.js'
import { generateFromDatabase } from './commands/generate-from-database.js'
import { generateHistory } from './commands/generate-history.js'
import { generateResource } from './commands/generate-resource.js'
import { generateViews } from './commands/generate-views.js'
import { install } from './commands/install.js'
import { routes } from './commands/routes.js'
import { types } from './commands/types.js'
import { where } from './commands/where.js'
import { inFolder, projectFolder } from './folders.js'
import { ownPackage } from './project/package-files.js'
import { type Command, helpFor, overview, readInvocation } from './terminal/command.js'
import { UsageError, withoutPasswords } from './terminal/errors.js'

const commands: readonly Command[] = [
  install,
  generateResource,
  generateFromDatabase,
  generateAuth,
  generateHistory,
  generateViews,
  routes,
  types,
  check,
  where,
  dev,
]

/** Gives the exit status: 0, 1 for a fault in the app, or 2 for a wrong command line. */
export async function runCommandLine(words: readonly string[]): Promise<number> {
  try {
    return await dispatch(words)
  } catch (error) {
    // Our own errors say what to do. One from the app's code needs its stack.
    const { code, message } = Object(error) as NodeJS.ErrnoException
    const isOwn = String(code).startsWith('FST_MAGIC_')
    console.error(uninstalledPackage(String(message)) ?? (isOwn ? withoutPasswords(message) : error))
    return error instanceof UsageError ? 2 : 1
  }
}

/** What to do where the app imports a package that is only listed so far, as after a generator has added it. */
function uninstalledPackage(message: string): string | undefined {
  const name = /Cannot find (?:package|module) '((?:@[\w.-]+\/)?\w[\w.-]*)['/]/.exec(message)?.[1]
  return name &&
    readIfExists(join(projectFolder, 'package.json')).includes(`"${name}":`) &&
    !existsSync(join(projectFolder, 'node_modules', name))
    ? `The app needs ${name}, which is in package.json but is not installed. Run "npm install" first.`
    : undefined
}

async function dispatch(words: readonly string[]): Promise<number> {
  const wantsHelp =
    words.length === 0 || words[0] === 'help' || words.includes('--help') || words.includes('-h')
  const rest = words[0] === 'help' ? words.slice(1) : words
  const command = commands.find(({ name }) => name.split(' ').every((word, index) => rest[index] === word))

  if (wantsHelp) console.log(command ? helpFor(command) : overview(commands))
  else if (rest[0] === '--version' || rest[0] === '-v') console.log(ownPackage.version)
  else if (command) return run(command, rest.slice(command.name.split(' ').length))
  else throw unknownCommand(rest)
  return 0
}

function run(command: Command, words: readonly string[]): Promise<number> {
  const folder = command.name.startsWith('generate ') ? appFolderIn(projectFolder) : projectFolder
  return inFolder(folder, () => command.run(readInvocation(command, words))).finally(closeDatabase)
}

function unknownCommand(words: readonly string[]): Error {
  const names = commands.map(({ name }) => name)
  const [first = ''] = words
  const both = words.slice(0, 2).join(' ')
  const given = names.some((name) => name.startsWith(`${first} `)) ? both : first
  const advice = didYouMean(first, names) || didYouMean(both, names)
  return new UsageError(`There is no command "${given}".${advice}\n\n${overview(commands)}`)
}
