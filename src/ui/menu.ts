import type {TemplateEntry} from '../system/cache/types.js'
import {withoutControlCodes} from '../system/text.js'
import {matchesWords} from '../template/search.js'
import {promptFor} from './prompts.js'
import {cut} from './width.js'

interface MenuItem {
  value: string
  name: string
  short: string
  description?: string
}

function itemFor({spec, description, language, stars}: TemplateEntry): MenuItem {
  const facts = [language, stars ? `★ ${stars}` : ''].filter(Boolean).join(', ')
  const shown = (text: string): string => withoutControlCodes(text).replaceAll(/\s+/g, ' ')
  return {
    value: spec,
    name: shown(facts ? `${spec} (${facts})` : spec),
    short: shown(spec),
    description: cut(shown(description ?? ''), process.stderr.columns || Infinity),
  }
}

export async function chooseTemplate(templates: TemplateEntry[], signal: AbortSignal): Promise<string> {
  const source = (term = ''): MenuItem[] => {
    const typed = term.trim()
    const matches = templates.filter((entry) => matchesWords(entry, typed)).map(itemFor)
    if (!/[/\\:]|^[.~]/.test(typed) || matches.some(({value}) => value === typed)) return matches
    const address = {value: typed, name: `Use ${typed}`, short: typed}
    // A URL or a path is meant as typed, but `owner/re` may be the start of a listed one.
    return /:\/\/|^[./~\\]/.test(typed) ? [address, ...matches] : [...matches, address]
  }
  const message = 'Template (search, or paste a URL or path)'
  return String(await promptFor({type: 'search', message, source, pageSize: 12}, signal))
}
