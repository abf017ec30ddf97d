import type {Answers, Question, Value} from './model.js'

/** A question and the answers to try for it, its default first. */
export interface Factor {
  name: string
  levels: Value[]
}

function levelsOf({type, choices = [], min = 0, max = Infinity, default: fallback}: Question): Value[] {
  const values = choices.map(({value}) => value)
  const tried: Value[] =
    type === 'boolean' ? [false, true] : type === 'multiselect' ? [values.slice(0, min), values.slice(0, max)] : values
  const isDefault = (level: Value): boolean => JSON.stringify(level) === JSON.stringify(fallback)
  return [...tried.filter(isDefault), ...tried.filter((level) => !isDefault(level))]
}

export function factorsOf(questions: readonly Question[]): Factor[] {
  return questions
    .filter(({name}, index) => questions.findIndex((other) => other.name === name) === index)
    .map((question) => ({name: question.name, levels: levelsOf(question)}))
    .filter(({levels}) => levels.length > 1)
}

function toAnswers(factors: readonly Factor[], row: readonly number[]): Answers {
  return Object.fromEntries(factors.map(({name, levels}, index) => [name, levels[row[index] ?? 0] ?? null]))
}

export function everyCombination(factors: readonly Factor[]): Answers[] {
  let rows: number[][] = [[]]
  for (const {levels} of factors) rows = rows.flatMap((row) => levels.map((_, level) => [...row, level]))
  return rows.map((row) => toAnswers(factors, row))
}

/** Few combinations in which every two answers meet at least once. Greedy and always the same; the first is all defaults. */
export function pairwiseCombinations(factors: readonly Factor[]): Answers[] {
  if (factors.length < 3) return everyCombination(factors)
  const keyOf = (a: number, levelA: number, b: number, levelB: number): string =>
    (a < b ? [a, levelA, b, levelB] : [b, levelB, a, levelA]).join()
  const unmet = new Set<string>()
  factors.forEach((first, a) => {
    factors.slice(0, a).forEach((second, b) => {
      for (const levelA of first.levels.keys())
        for (const levelB of second.levels.keys()) unmet.add(keyOf(a, levelA, b, levelB))
    })
  })

  const rows: number[][] = []
  const take = (row: number[]): void => {
    rows.push(row)
    row.forEach((levelA, a) => row.slice(0, a).forEach((levelB, b) => unmet.delete(keyOf(a, levelA, b, levelB))))
  }
  take(factors.map(() => 0))
  for (const seed of unmet) {
    const [a = 0, levelA = 0, b = 0, levelB = 0] = seed.split(',').map(Number)
    const chosen = new Map([
      [a, levelA],
      [b, levelB],
    ])
    const row = factors.map(({levels}, factor) => {
      const gains = levels.map((_, level) => [...chosen].filter((it) => unmet.has(keyOf(factor, level, ...it))).length)
      const level = chosen.get(factor) ?? gains.indexOf(Math.max(...gains))
      chosen.set(factor, level)
      return level
    })
    take(row)
  }
  return rows.map((row) => toAnswers(factors, row))
}
