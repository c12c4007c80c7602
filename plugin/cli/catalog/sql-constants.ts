const text = `'(?:[^']|'')*'`
const number = String.raw`[+-]?\d+(?:\.\d+)?`
const identifier = String.raw`"(?:[^"]|"")+"|\x60[^\x60]+\x60|\[[^\]]+\]|[\p{L}_][\p{L}\p{N}_$]*`
const cast = String.raw`::(?:"[^"]*"|[\p{L}\p{N}_.]|\x20(?:varying|precision|with|without|time|zone)\b)+(?:\([\d,]+\))?(?:\[\])?`

const token = new RegExp(String.raw`--.*|/\*[^]*?\*/|${cast}|${text}|${number}|${identifier}|\S`, 'giu')
const literal = new RegExp(`^(?:${text}|${number}|true|false)$`, 'i')

/** Without comments and PostgreSQL's casts. */
function tokensOf(source: string): string[] {
  const tokens = source
    .replace(new RegExp(`(${text})|\\bARRAY\\[`, 'g'), (_, kept) => kept ?? '(')
    .match(token)
  return (tokens ?? []).filter((each) => !/^(?:--|\/\*|::)/.test(each))
}

function withoutBrackets(tokens: readonly string[]): string[] {
  return tokens.filter((each) => !['(', ')', ']'].includes(each))
}

function unquoted(word: string): string {
  const [mark = ''] = word
  return /['"`[]/.test(mark) ? word.slice(1, -1).replaceAll(mark + mark, mark) : word
}

/** The value of a default such as `'new'::text` or `(5)`. Undefined for a computed one, such as `now()`. */
export function constantIn(expression: string | null): string | undefined {
  const [only = '', ...more] = withoutBrackets(tokensOf(expression ?? ''))
  return more.length === 0 && literal.test(only) ? unquoted(only) : undefined
}

/** The tokens of each `check (...)`. */
function checksIn(tokens: readonly string[]): string[][] {
  return tokens.flatMap((word, start) => {
    if (word.toLowerCase() !== 'check') return []
    let depth = 0
    const rest = tokens.slice(start + 1)
    const end = rest.findIndex((each) => {
      depth += Number(each === '(') - Number(each === ')' || each === ']')
      return depth === 0
    })
    return [withoutBrackets(rest.slice(0, end))]
  })
}

/** The values in a `check (column in ('a', 'b'))` among some SQL, also in the form that PostgreSQL gives it. */
export function choicesIn(source: string, column: string): string[] | undefined {
  for (const [name = '', ...rest] of checksIn(tokensOf(source))) {
    const operator = /^(?:in|= any) /i.exec(rest.join(' '))?.[0]
    if (!operator || unquoted(name).toLowerCase() !== column.toLowerCase()) continue
    const values = rest.slice(operator.trim().split(' ').length).filter((each) => each !== ',')
    if (values.every((each) => literal.test(each))) return [...new Set(values.map(unquoted))]
  }
  return undefined
}
