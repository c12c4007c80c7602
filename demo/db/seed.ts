import { Office } from '../app/models/office.js'
import { Property } from '../app/models/property.js'
import { User } from '../app/models/user.js'
import { db } from './database.js'
import { between, daysFromNow, pick, sampleOffices, samplePerson, sampleProperty } from './sample-data.js'

interface Account {
  readonly email: string
  readonly password: string
}

/** Fills a new database with made-up listings: once and whole, however many processes start together. */
export function seed(account: Account): Promise<void> {
  return Property.transaction(async () => {
    const isFirst = await db
      .insertInto('seeds')
      .values({ name: 'sample' })
      .onConflict((conflict) => conflict.doNothing())
      .returning('name')
      .executeTakeFirst()
    if (isFirst) await fill(account)
  })
}

async function fill(account: Account): Promise<void> {
  const agent = await User.create({ name: 'Sample Agent', role: 'agent', admin: true, ...account })
  for (const office of sampleOffices) await Office.create({ ...office, agent_ids: [agent.id] })

  const owners: number[] = []
  for (let number = 1; number <= 40; number++) {
    const { id } = await User.create({ ...samplePerson(number), phone: `030 23125 ${number + 400}` })
    owners.push(id)
  }

  for (let number = 1; number <= 240; number++) {
    const set = { published: number % 8 !== 5 }
    const { id } = await Property.create({ ...sampleProperty(), owner_id: pick(owners) }, { set })
    if (number % 12 === 0) await addViewings(id)
  }
}

async function addViewings(property_id: number): Promise<void> {
  const viewings = Array.from({ length: between(1, 2) }, () => ({
    ...samplePerson(between(41, 200)),
    property_id,
    starts_at: daysFromNow(between(1, 30), between(9, 18)).toISOString(),
    note: '',
    status: pick(['requested', 'confirmed'] as const),
  }))
  await db.insertInto('viewings').values(viewings).execute()
}
