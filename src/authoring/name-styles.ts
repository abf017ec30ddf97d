import {CASE_CONVERSIONS, snakeCase} from '../engines/case.js'

/** One way of writing the project's name, and the variable that stands for it. */
interface Style {
  variable: string
  /** Its line under `[derived]`: a filter in a file name would not be valid on Windows. */
  definition?: string
}

const TAG_LIKE = /\{\{[^{%\n]*\}\}|\{+%|\{\{+|\{$/g

const derived = (variable: string, filters: string): Style => ({
  variable,
  definition: `${variable} = "{{ project_name | ${filters} }}"`,
})

function stylesOf(name: string): Map<string, Style> {
  const joined = snakeCase(name).replaceAll('_', '')
  const styles: [string, Style][] = [
    [name, {variable: 'project_name'}],
    // Of styles that write this name alike, the first wins; Pascal is far commoner in code than Title.
    ...(
      [
        'snake_case',
        'kebab_case',
        'pascal_case',
        'lower_camel_case',
        'shouty_snake_case',
        'shouty_kebab_case',
        'title_case',
      ] as const
    ).map((filter): [string, Style] => [
      CASE_CONVERSIONS[filter](name),
      derived(`name_${filter.replace('_case', '')}`, filter),
    ]),
    [joined, derived('name_joined', "snake_case | remove: '_'")],
    [snakeCase(name).replaceAll('_', ' '), derived('name_spaced', "snake_case | replace: '_', ' '")],
  ]
  return new Map(
    styles.filter(([text], index) => text !== '' && styles.findIndex(([other]) => other === text) === index),
  )
}

/** Matches the text as a word, or as a part of a camel-cased one: "shop" in "shopCart", not in "workshop". */
function wordPattern(text: string): string {
  const before = /^\p{Lu}/u.test(text) ? (text === text.toUpperCase() ? '(?<!\\p{Lu})' : '') : '(?<!\\p{L})'
  const after = /\p{Lu}$/u.test(text) ? '(?!\\p{L})' : '(?!\\p{Ll})'
  return before + text.replaceAll(/[\\^$.*+?()[\]{}|/]/g, '\\$&') + after
}

/** Turns a project's text into Liquid that gives it back for the same name. */
export class Templatizer {
  /** The styles met so far. */
  readonly used = new Set<Style>()
  private readonly styles: Map<string, Style>
  private readonly pattern: RegExp

  constructor(name: string) {
    this.styles = stylesOf(name)
    const longestFirst = [...this.styles.keys()].sort((a, b) => b.length - a.length)
    this.pattern = new RegExp(`(${longestFirst.map(wordPattern).join('|')})`, 'u')
  }

  convert(text: string): string {
    const parts = text.split(this.pattern)
    return parts
      .map((part, index) => {
        const style = index % 2 === 1 ? this.styles.get(part) : undefined
        if (!style) return part.replaceAll(TAG_LIKE, '{% raw %}$&{% endraw %}')
        this.used.add(style)
        return `{{ ${style.variable} }}`
      })
      .join('')
  }
}
