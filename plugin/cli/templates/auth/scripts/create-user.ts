import { origin } from '../app/auth/mailer.js'
import { administrator, colleaguesOf, isAdministrator } from '../app/auth/people.js'
import { issueToken } from '../app/auth/tokens.js'
import { User } from '../app/models/user.js'
import { db } from '../db/database.js'
import { migrate } from '../db/migrate.js'

// npm run create-user -- ada@example.com [field=value...]
// It prints a link for choosing the password, which so stays out of the shell's history.
async function create([email, ...fields]: string[]) {
  await migrate()
  const values = Object.fromEntries(fields.map((field) => field.split(/=(.*)/s, 2)))
  const isFirst = (await User.count(colleaguesOf(values))) === 0
  const user = await User.create({ ...(isFirst && administrator), ...values, email })
  if (isAdministrator(user))
    console.log(`${email} is an administrator, and can invite others under "People".`)
  const token = await issueToken('reset', user)
  console.log(`Start the app, and choose a password within an hour:\n${origin}/password_resets/${token}/edit`)
}

create(process.argv.slice(2))
  .catch((error) => {
    console.error(error.message)
    process.exitCode = 1
  })
  .finally(() => db.destroy())
