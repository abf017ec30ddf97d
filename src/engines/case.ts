// Case conversions that give the same bytes as Rust's heck crate, which the Rust scaffolders use.

const SEPARATORS = /[^\p{Alphabetic}\p{N}]+/u
const LOWER = /\p{Lowercase}/u
const UPPER = /\p{Uppercase}/u

/** `XMLHttp2Request` is XML, Http2, Request: a digit takes the case of the letter before it. */
function splitAtHumps(run: string): string[] {
  const characters = [...run]
  const words: string[] = []
  let word = ''
  let previous: 'lower' | 'upper' | undefined
  for (const [index, character] of characters.entries()) {
    const upper = UPPER.test(character)
    if (upper && (previous === 'lower' || (previous === 'upper' && LOWER.test(characters[index + 1] ?? '')))) {
      words.push(word)
      word = ''
    }
    word += character
    if (upper) previous = 'upper'
    else if (LOWER.test(character)) previous = 'lower'
  }
  return word ? [...words, word] : words
}

export function wordsOf(text: string): string[] {
  return text.split(SEPARATORS).flatMap(splitAtHumps)
}

/** A sigma is final only as the very last character, whatever comes before it. */
const lower = (word: string): string => word.replace(/Σ$/, 'ς').replaceAll('Σ', 'σ').toLowerCase()
const upper = (word: string): string => word.toUpperCase()

function capitalized(word: string): string {
  const [first = ''] = word
  return upper(first) + lower(word.slice(first.length))
}

export const kebabCase = (text: string): string => wordsOf(text).map(lower).join('-')
export const snakeCase = (text: string): string => wordsOf(text).map(lower).join('_')
export const shoutyKebabCase = (text: string): string => wordsOf(text).map(upper).join('-')
export const shoutySnakeCase = (text: string): string => wordsOf(text).map(upper).join('_')
export const titleCase = (text: string): string => wordsOf(text).map(capitalized).join(' ')
export const pascalCase = (text: string): string => wordsOf(text).map(capitalized).join('')
export const lowerCamelCase = (text: string): string =>
  wordsOf(text)
    .map((word, index) => (index === 0 ? lower(word) : capitalized(word)))
    .join('')

/** By the names of cargo-generate's filters. */
export const CASE_CONVERSIONS = {
  kebab_case: kebabCase,
  lower_camel_case: lowerCamelCase,
  pascal_case: pascalCase,
  shouty_kebab_case: shoutyKebabCase,
  shouty_snake_case: shoutySnakeCase,
  snake_case: snakeCase,
  title_case: titleCase,
  upper_camel_case: pascalCase,
} as const
