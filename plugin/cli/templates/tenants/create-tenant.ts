import { Tenant } from '../app/models/tenant.js'
import { db } from '../db/database.js'
import { migrate } from '../db/migrate.js'

// npm run create-tenant -- [field=value...]
async function create(fields: string[]) {
  await migrate()
  const { id } = await Tenant.create(Object.fromEntries(fields.map((field) => field.split(/=(.*)/s, 2))))
  console.log(`Give its users tenant_id=${id}`)
}

create(process.argv.slice(2))
  .catch((error) => {
    console.error(error.message)
    process.exitCode = 1
  })
  .finally(() => db.destroy())
