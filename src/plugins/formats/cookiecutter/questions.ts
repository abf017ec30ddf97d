import type {InspectableEngine} from '../../../engines/inspectable.js'
import {isTable} from '../../../system/documents/document.js'
import type {Answers, Choice, Question, Value} from '../../../template/model.js'
import {choiceText, type Context} from './context.js'
import {MANIFEST, type Manifest} from './manifest.js'

/** Cookiecutter prints its prompts through Rich, whose `[bold red]` and `[/]` are styles. */
const STYLE = '(?:bold|dim|italic|underline|(?:bright_)?(?:black|red|green|yellow|blue|magenta|cyan|white)|on|[biu])'
const MARKUP = new RegExp(String.raw`\[(?:/|/?${STYLE}(?: ${STYLE})*)\]`, 'g')

function wording(text: Value | undefined): string | undefined {
  return typeof text === 'string' && text !== '' ? text.replaceAll(MARKUP, '') : undefined
}

export function readQuestion(name: string, manifest: Manifest, context: Context): Question {
  const source = manifest.sources.get(name) ?? null
  const told = manifest.prompts[name]
  const labels = isTable(told) ? told : {__prompt__: told}
  const base = {name, prompt: wording(labels.__prompt__), locate: () => manifest.locate(name)}
  const isLiteral = context.isLiteral(source)

  if (Array.isArray(source)) {
    const choicesOf = (options: Value[]): Choice[] =>
      options.map(choiceText).map((value) => ({value, label: wording((labels as Answers)[value])}))
    const choices = choicesOf(source)
    const question: Question = {...base, type: 'enum', choices, default: choices[0]?.value}
    if (isLiteral) return question
    const evaluate = (answers: Answers): Choice[] => choicesOf(context.offer(name, answers) as Value[])
    return {
      ...question,
      computedChoices: {source: JSON.stringify(source), evaluate},
      computedDefault: {
        source: typeof question.default === 'string' ? question.default : JSON.stringify(question.default),
        evaluate: (answers) => evaluate(answers)[0]?.value ?? null,
      },
    }
  }
  if (typeof source === 'boolean') return {...base, type: 'boolean', default: source}
  const type = isTable(source) ? 'json' : 'string'
  if (isLiteral || source === null) return {...base, type, default: source}
  const computedDefault = {source: choiceText(source), evaluate: (answers: Answers) => context.offer(name, answers)}
  return {...base, type, computedDefault}
}

/** Of the several keys that a name is made of, such as `{{owner}}-{{project}}`, the likeliest to be the project's. */
function likeliest(keys: string[]): string | undefined {
  const score = (key: string): number =>
    Number(/name|slug|title/i.test(key)) +
    Number(/project|repo|package|app/i.test(key)) -
    2 * Number(/author|user|owner|org|full_name|prefix|suffix|namespace|version|date|year/i.test(key))
  return keys.toSorted((a, b) => score(a) - score(b)).at(-1)
}

/** Follows the folder's name back through the defaults, to the question of text that it all starts from. */
export function findNameQuestion(folder: string, manifest: Manifest, engine: InspectableEngine): string | undefined {
  const origins = new Map<string, string | undefined>()
  const originOfText = (text: string): string | undefined =>
    likeliest(engine.inspect(text, MANIFEST).uses.flatMap(({name}) => origins.get(name) ?? []))
  for (const [key, source] of manifest.sources) {
    const own = key.startsWith('_') ? undefined : key
    if (source === null) origins.set(key, own)
    else if (typeof source === 'string')
      origins.set(key, (source.includes('cookiecutter') && originOfText(source)) || own)
  }
  return originOfText(folder)
}
