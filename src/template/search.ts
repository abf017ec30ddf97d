import type {TemplateEntry} from '../system/cache/types.js'

export const foldForSearch = (text: string): string =>
  text.normalize('NFKD').replaceAll(/\p{M}/gu, '').toLowerCase().trim()

/** Whether every word occurs somewhere in the entry, in any case and with or without accents. */
export function matchesWords(entry: TemplateEntry, query: string): boolean {
  if (query === '') return true
  const {name, spec, description, author, language, tags = []} = entry
  const haystack = foldForSearch([name, spec, description, author, language, ...tags].join('\n'))
  return foldForSearch(query)
    .split(/\s+/)
    .every((word) => haystack.includes(word))
}

/** The topic by which hosts are searched for templates. */
export const DEFAULT_TOPIC = 'x402-template'

export function matchesLanguage(entry: TemplateEntry, language: string | undefined): boolean {
  return language === undefined || foldForSearch(entry.language ?? '') === foldForSearch(language)
}
