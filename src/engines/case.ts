// Case conversions that give the same bytes as Rust's heck crate, which the Rust scaffolders use.

// Unicode's tables take milliseconds to load, so ASCII does without them.
const isLower = (character: string): boolean => (character > '~' ? /\p{Lowercase}/u : /[a-z]/).test(character)
const isUpper = (character: string): boolean => (character > '~' ? /\p{Uppercase}/u : /[A-Z]/).test(character)
const separatorsIn = (text: string): RegExp => (/[^ -~]/.test(text) ? /[^\p{Alphabetic}\p{N}]+/u : /[\W_]+/)

/** `XMLHttp2Request` is XML, Http2, Request: a digit takes the case of the letter before it. */
function splitAtHumps(run: string): string[] {
  const characters = [...run]
  const words: string[] = []
  let word = ''
  let previous: 'lower' | 'upper' | undefined
  for (const [index, character] of characters.entries()) {
    const upper = isUpper(character)
    if (upper && (previous === 'lower' || (previous === 'upper' && isLower(characters[index + 1] ?? '')))) {
      words.push(word)
      word = ''
    }
    word += character
    if (upper) previous = 'upper'
    else if (isLower(character)) previous = 'lower'
  }
  return word ? [...words, word] : words
}

export function wordsOf(text: string): string[] {
  return text.split(separatorsIn(text)).flatMap(splitAtHumps)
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
const shoutyKebabCase = (text: string): string => wordsOf(text).map(upper).join('-')
export const shoutySnakeCase = (text: string): string => wordsOf(text).map(upper).join('_')
const titleCase = (text: string): string => wordsOf(text).map(capitalized).join(' ')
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
