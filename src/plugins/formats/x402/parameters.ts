import {hasTags} from '../../../engines/source.js'
import {isTable, type KeyPath} from '../../../system/documents/document.js'
import {didYouMean, spelledAlike} from '../../../system/nearest.js'
import type {Choice, Question, Value} from '../../../template/model.js'
import type {Expressions} from './expressions.js'
import type {Manifest} from './manifest.js'
import {PARAMETERS} from './schema.js'
import {checkName, NAME_QUESTION, type Scope} from './variables.js'

export interface Reader {
  manifest: Manifest
  expressions: Expressions
  scope: Scope
}

type ParameterType = keyof typeof PARAMETERS

/** A parameter's table, once it has passed its schema. */
interface Parameter {
  description?: string
  default?: Value | Date
  pattern?: string
  pattern_hint?: string
  choices?: (Choice | Choice['value'])[]
  enum?: (Choice | Choice['value'])[]
  min?: number
  max?: number
  integer?: boolean
}

const TYPES = Object.keys(PARAMETERS) as ParameterType[]

function readType(manifest: Manifest, name: string): ParameterType | undefined {
  const at = ['parameters', name]
  if (!isTable(manifest.get(at))) {
    const fix = `Write ${name} = { type = "string", default = "text" }.`
    manifest.report(at, {code: 'invalid-value', message: `parameters.${name} must be a table.`, fix})
    return undefined
  }
  const [has, written] = [manifest.presence(at), manifest.get([...at, 'type'])]
  const type = typeof written === 'string' ? spelledAlike(written, TYPES) : undefined
  if (type === 'string' && (has('enum') || has('choices'))) return 'enum'
  if (type) return type
  const isMissing = written === undefined
  manifest.report([...at, 'type'], {
    code: isMissing ? 'missing-key' : 'invalid-value',
    message: `parameters.${name}.type ${isMissing ? 'is required' : `cannot be ${JSON.stringify(written)}`}.`,
    fix: `${didYouMean(manifest.text([...at, 'type']) ?? '', TYPES)}The types are: ${TYPES.join(', ')}.`,
  })
  return undefined
}

/** The keys that `type` knows. The others were warned about, and must have no effect. */
function readParameter(manifest: Manifest, at: KeyPath, type: ParameterType): Parameter | undefined {
  const has = manifest.presence(at)
  // A default of any type may be written with tags; what they give is converted like an answer.
  const isComputed = hasTags(manifest.text([...at, 'default']) ?? '')
  const schema = PARAMETERS[type]((key) => has(key) && !(key === 'default' && isComputed))
  if (!manifest.check(at, schema, 'warning')) return undefined
  return schema.validate(manifest.get(at), {convert: false, stripUnknown: true}).value as Parameter
}

function readQuestion({manifest, expressions, scope}: Reader, name: string): Question | undefined {
  const at = ['parameters', name]
  const when = scope.conditions.get(name)
  const defaultText = manifest.text([...at, 'default']) ?? ''
  const computed = hasTags(defaultText) ? expressions.text([...at, 'default']) : undefined
  const type = readType(manifest, name)
  const parameter = type && readParameter(manifest, at, type)
  if (!checkName(manifest, 'parameters', name) || !type || !parameter) return undefined
  if (name === NAME_QUESTION && (when || (type !== 'string' && type !== 'enum'))) {
    const message = `${NAME_QUESTION} names the project's folder, so it is always asked and is always text.`
    manifest.report(at, {code: 'invalid-value', message, fix: 'Give it type = "string" and no when.'})
  }
  const literal = parameter.default instanceof Date ? parameter.default.toISOString().slice(0, 10) : parameter.default
  const isBareAuthor = name === 'author' && type === 'string' && literal === undefined
  const user = isBareAuthor ? {source: "git's user.name", evaluate: () => scope.findUser()} : undefined
  return {
    name,
    type,
    prompt: parameter.description || undefined,
    default: computed ? undefined : literal,
    computedDefault: computed ? scope.whileAsking(computed) : user,
    when: when && scope.whileAsking(when),
    choices: (parameter.choices ?? parameter.enum)?.map((it) => (typeof it === 'object' ? {...it} : {value: it})),
    pattern: parameter.pattern || undefined,
    patternHint: parameter.pattern_hint,
    min: parameter.min,
    max: parameter.max,
    integer: parameter.integer,
    locate: () => manifest.locate(at),
  }
}

/** The questions in declared order, less those too broken to ask. The project's name is always among them. */
export function readQuestions(reader: Reader): Question[] {
  const questions = reader.manifest.keys(['parameters']).flatMap((name) => readQuestion(reader, name) ?? [])
  if (questions.some(({name}) => name === NAME_QUESTION)) return questions
  return [{name: NAME_QUESTION, type: 'string', prompt: 'Project name'}, ...questions]
}
