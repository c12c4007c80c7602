import { amenities, kinds } from '../app/models/property.js'

let state = 1

/** The same numbers on every machine, so that every demo starts alike. */
export function between(least: number, most: number): number {
  state = (state * 48271) % 2147483647
  return least + (state % (most - least + 1))
}

export function pick<Item>(items: readonly Item[]): Item {
  return items[between(0, items.length - 1)] as Item
}

export function daysFromNow(days: number, hour = 0): Date {
  const date = new Date(Date.now() + days * 86_400_000)
  date.setUTCHours(hour, 0, 0, 0)
  return date
}

const firstNames = 'Ada Ben Clara Deniz Elif Finn Greta Hugo Ida Jonas Katja Luca Mira Noah Olga Paul'.split(
  ' ',
)
const lastNames = 'Ahorn Birke Buche Eibe Erle Esche Fichte Hasel Kiefer Lärche Pappel Ulme Weide'.split(' ')
const streets = 'Am_Kanal Gartenweg Hafenstraße Lindenallee Marktplatz Mühlenweg Parkring Uferstraße'.split(
  ' ',
)
const adjectives = Object.entries({
  Bright: 'Hell',
  Quiet: 'Ruhig',
  Spacious: 'Geräumig',
  Renovated: 'Renoviert',
  Charming: 'Charmant',
  Modern: 'Modern',
  Sunny: 'Sonnig',
  Elegant: 'Elegant',
  Airy: 'Luftig',
  Classic: 'Klassisch',
})
/** With the ending of the adjective before it. */
const germanKinds = { flat: 'e Wohnung', house: 'es Haus', loft: 'es Loft', cottage: 'es Landhaus' }
const settings = Object.entries({
  'by the park': 'am Park',
  'near the river': 'nahe am Fluss',
  'in the old town': 'in der Altstadt',
  'on a leafy street': 'an einer Allee',
  'with a view': 'mit Aussicht',
  'close to the station': 'nahe am Bahnhof',
})
const remarks = Object.entries({
  'Tall windows face south, and the oak floors have just been restored.':
    'Hohe Fenster gehen nach Süden, und die Eichendielen sind frisch aufgearbeitet.',
  'Schools, a bakery and the weekly market are a short walk away.':
    'Schulen, eine Bäckerei und der Wochenmarkt sind zu Fuß zu erreichen.',
  'The roof and the heating were renewed three years ago.':
    'Dach und Heizung wurden vor drei Jahren erneuert.',
  'The kitchen opens onto the living room and has space for a long table.':
    'Die Küche ist zum Wohnzimmer offen und hat Platz für einen langen Tisch.',
  'It has been in one family for decades, and is very well kept.':
    'Seit Jahrzehnten in Familienbesitz und sehr gepflegt.',
  'The centre is ten minutes away by bicycle.': 'Ins Zentrum sind es zehn Minuten mit dem Rad.',
})

/** Each city, and what a square metre costs there. */
const cities = Object.entries({
  Berlin: 5600,
  Bremen: 3100,
  Dresden: 3300,
  Freiburg: 5400,
  Hamburg: 6100,
  Köln: 4700,
  Leipzig: 3000,
  München: 8400,
})

export function samplePerson(number: number): { name: string; email: string } {
  const first = firstNames[number % firstNames.length] as string
  return {
    name: `${first} ${lastNames[number % lastNames.length]}`,
    email: `${first.toLowerCase()}${number}@example.com`,
  }
}

export function sampleProperty(): Record<string, unknown> {
  const kind = pick(kinds)
  const [city, rate] = pick(cities)
  const bedrooms = kind === 'house' ? between(3, 5) : between(1, 3)
  const rooms = [
    { name: 'Living room', area: between(40, 80) / 2 },
    { name: 'Kitchen', area: between(16, 36) / 2 },
    ...Array.from({ length: bedrooms }, (_, index) => ({
      name: `Bedroom ${index + 1}`,
      area: between(20, 40) / 2,
    })),
    { name: 'Bathroom', area: between(10, 20) / 2 },
  ]
  const area = Math.round(rooms.reduce((sum, room) => sum + room.area, between(5, 15)))
  const first = between(0, remarks.length - 3)
  const [adjective, setting] = [pick(adjectives), pick(settings)]
  const description = (language: 0 | 1): string =>
    remarks
      .slice(first, first + 3)
      .map((remark) => remark[language])
      .join(' ')
  return {
    title: {
      en: `${adjective[0]} ${kind} ${setting[0]}`,
      de: `${adjective[1]}${germanKinds[kind]} ${setting[1]}`,
    },
    description: { en: description(0), de: description(1) },
    kind,
    city,
    street: `${pick(streets).replace('_', ' ')} ${between(1, 120)}`,
    price: Math.round((area * rate * between(85, 120)) / 500_000) * 5000,
    area,
    bedrooms,
    available_on: between(0, 1) ? daysFromNow(between(14, 180)).toISOString().slice(0, 10) : null,
    amenities: amenities.filter(() => between(0, 2) === 0),
    rooms,
  }
}

export const sampleOffices = [
  {
    name: 'Berlin',
    address: 'Lindenallee 1',
    phone: '030 23125 100',
    opened_on: '1998-04-01',
    open_on_saturdays: true,
  },
  {
    name: 'Hamburg',
    address: 'Hafenstraße 24',
    phone: '040 66969 200',
    opened_on: '2006-09-15',
    open_on_saturdays: false,
  },
  {
    name: 'München',
    address: 'Parkring 7',
    phone: '089 99998 300',
    opened_on: '2017-02-01',
    open_on_saturdays: true,
  },
]
