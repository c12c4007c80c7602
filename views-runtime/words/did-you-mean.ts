function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      const replace = (row[j] as number) + (a[i] === b[j] ? 0 : 1)
      next.push(Math.min(replace, (row[j + 1] as number) + 1, (next[j] as number) + 1))
    }
    row = next
  }
  return row[b.length] as number
}

/** ` Did you mean "show"?`, with its leading space, for the nearest candidate. Empty where none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  let nearest: string | undefined
  let limit = Math.max(2, Math.floor(word.length / 4))
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > limit) continue
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase())
    if (distance > limit || distance >= word.length) continue
    nearest = candidate
    limit = distance - 1
  }
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`
}
