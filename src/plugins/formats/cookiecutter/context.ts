import type {CookiecutterJinja} from '../../../engines/jinja/cookiecutter.js'
import {isTable} from '../../../system/documents/document.js'
import {orderedTable} from '../../../system/documents/ordered-json.js'
import {isX402Error} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import type {Answers, Value, Variables} from '../../../template/model.js'
import {isPrivate, MANIFEST, type Manifest, type Table} from './manifest.js'

/** How a choice is named in an answer. One that is no text goes by its JSON. */
export const choiceText = (option: Value): string => (typeof option === 'string' ? option : JSON.stringify(option))

/** A dictionary that is given in advance changes the keys that it names, at any depth, and keeps the others. */
function merged(base: Value | undefined, change: Value): Value {
  if (!isTable(base) || !isTable(change)) return change
  const changes = Object.entries(change).map(([key, value]) => [key, merged(base[key], value)] as const)
  return orderedTable([...Object.entries(base), ...changes])
}

/** Works out what `cookiecutter` holds, key by key, as each default may use the keys before it. */
export class Context {
  /** The keys in the order in which they are settled. Dictionaries wait until all the rest is known. */
  readonly order: string[]
  /** The answers that were given in advance. */
  given: Answers = {}
  private readonly rendered = new Map<string, {basis: string; value: Value; after: Table}>()

  constructor(
    private readonly manifest: Manifest,
    private readonly engine: CookiecutterJinja,
    private readonly limits: Limits,
  ) {
    const keys = [...manifest.values.keys()]
    const waits = (key: string): boolean => isTable(manifest.values.get(key)) && !isPrivate(key)
    // A `__dictionary` is rendered in its place, and once more at the end.
    this.order = [...keys.filter((key) => !waits(key) || key.startsWith('__')), ...keys.filter(waits)]
  }

  /** The default of `key`, or its list of choices, given the answers before it. */
  offer(key: string, answers: Answers): Value {
    const source = this.manifest.sources.get(key) ?? null
    return this.isLiteral(source) ? source : this.render(key, source, this.settle(answers, key))
  }

  /** All that files and hooks see. `extras` join `cookiecutter`; answers that match no key stand beside it. */
  variables(answers: Answers, extras: Table): Variables {
    const settled = this.settle(answers)
    const keys = [...this.manifest.values.keys()]
    return {
      ...Object.fromEntries(Object.entries(answers).filter(([name]) => !settled.has(name))),
      cookiecutter: orderedTable([
        ...[...keys, ...settled.keys()].map((key) => [key, settled.get(key) ?? null] as const),
        ...Object.entries(extras),
      ]),
      _cookiecutter: orderedTable(keys.filter((key) => !key.startsWith('_')).map((key) => [key, this.asOffered(key)])),
    }
  }

  /** Whether rendering would leave the value as it is. */
  isLiteral(source: Value): boolean {
    const hasOwnSyntax = Object.keys(this.manifest.jinjaSettings).some((name) => /_(string|prefix)$/.test(name))
    return !hasOwnSyntax && !/\{[{%#]|\\r/.test(JSON.stringify(source))
  }

  /** The manifest's value under what was given in advance. A given choice moves to the front of its list. */
  private asOffered(key: string): Value {
    const written = this.manifest.values.get(key) ?? null
    if (!Object.hasOwn(this.given, key)) return written
    const given = this.given[key] ?? null
    if (!Array.isArray(written)) return merged(written, given)
    const index = written.findIndex((option) => choiceText(option) === given)
    return index === -1 ? written : [written[index] ?? null, ...written.toSpliced(index, 1)]
  }

  private settle(answers: Answers, until?: string): Map<string, Value> {
    const known = new Map<string, Value>()
    for (const key of this.order) {
      if (key === until) break
      known.set(key, this.valueOf(key, Object.hasOwn(answers, key) ? answers[key] : undefined, known))
    }
    return known
  }

  private valueOf(key: string, answer: Value | undefined, known: Map<string, Value>): Value {
    const source = this.manifest.sources.get(key) ?? null
    if (isPrivate(key) && answer === undefined) return this.manifest.values.get(key) ?? null
    if (answer === undefined) return this.render(key, source, known)
    if (Array.isArray(source) && !key.startsWith('_')) {
      const options = this.render(key, source, known) as Value[]
      return options.find((option) => choiceText(option) === answer) ?? (answer === 'null' ? null : answer)
    }
    if (typeof source === 'boolean' && typeof answer === 'string') return /^(1|t|true|y|yes|on)$/i.test(answer.trim())
    return isTable(source) && Object.hasOwn(this.given, key) ? merged(this.render(key, source, known), answer) : answer
  }

  /** Remembers the result, so that a random value stays the same however often it is looked at. */
  private render(key: string, source: Value, known: Map<string, Value>): Value {
    if (this.isLiteral(source)) return source
    const cookiecutter = orderedTable(known)
    const basis = JSON.stringify(cookiecutter)
    const slot = `${known.size}:${known.has(key)}:${key}`
    const remembered = this.rendered.get(slot)
    // A value may add keys on the side, with `cookiecutter.update(...)`.
    const adopt = ({value, after}: {value: Value; after: Table}): Value => {
      for (const [name, item] of Object.entries(after)) known.set(name, item)
      return value
    }
    if (remembered?.basis === basis) return adopt(remembered)

    let [texts, size] = [0, basis.length]
    const renderText = (text: string): string => {
      // Each text has an origin of its own, since random values are drawn by origin.
      const result = this.engine.render(text, {cookiecutter}, `${MANIFEST}#${key}.${texts++}`)
      size += result.length
      if (size > this.limits.manifest_bytes) throw limitError(this.limits, 'manifest_bytes', `The value of ${key}`)
      return result
    }
    const visit = (value: Value): Value => {
      if (Array.isArray(value)) return value.map(visit)
      if (isTable(value)) return orderedTable(Object.entries(value).map(([name, it]) => [renderText(name), visit(it)]))
      return typeof value === 'string' ? renderText(value) : value
    }
    try {
      const result = {basis, value: visit(source), after: cookiecutter}
      this.rendered.set(slot, result)
      return adopt(result)
    } catch (error) {
      if (!isX402Error(error)) throw error
      const message = error.message.replaceAll(`${MANIFEST}#${key}.${texts - 1}`, `the value of ${key}`)
      throw Object.assign(error, {message, sourceLine: undefined}, this.manifest.locate(key))
    }
  }
}
