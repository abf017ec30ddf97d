import {checkSchema} from '../../../system/documents/schema.js'
import type {Problem} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import type {Answers, Question, Variables} from '../../../template/model.js'
import type {Manifest} from './manifest.js'
import {readPlaceholders} from './placeholders.js'
import {BLOCK_SCHEMA, FILE_RULE_KEYS, type FileRules} from './schema.js'

/** One table under `conditional`. */
export interface Block {
  condition: string
  rules: FileRules
  questions: Question[]
}

export type Judge = (condition: string, variables: Variables) => Promise<boolean>

export interface Rounds {
  /** The questions that have come up, in order. */
  questions: Question[]
  /** The blocks that apply, in the order in which they came to. */
  blocks: Block[]
}

export function readBlocks(manifest: Manifest, limits: Limits): {blocks: Block[]; problems: Problem[]} {
  const problems: Problem[] = []
  const blocks = Object.entries(manifest.table('conditional')).map(([condition, entry]): Block => {
    const at = ['conditional', condition]
    const faults = checkSchema(BLOCK_SCHEMA, entry, manifest.document, {at, unknownKeys: 'warning'})
    const placeholders = readPlaceholders(manifest, [...at, 'placeholders'], limits)
    problems.push(...faults, ...placeholders.problems)
    const isSound = faults.every(({severity}) => severity !== 'error')
    return {condition, rules: isSound ? (entry as FileRules) : {}, questions: placeholders.questions}
  })
  return {blocks, problems}
}

/**
 * Plays the rounds as far as the answers reach: all open questions, then all conditions, then the questions that those
 * bring. A condition sees `known` and the answers to questions that have come up, and no other given value.
 */
export async function playRounds(all: Rounds, known: Variables, answers: Answers, holds: Judge): Promise<Rounds> {
  const visible = new Map(Object.entries(known))
  const played: Rounds = {questions: [], blocks: []}
  for (let open = all.questions; ;) {
    for (const question of open) {
      if (visible.has(question.name)) continue
      played.questions.push(question)
      visible.set(question.name, Object.hasOwn(answers, question.name) ? (answers[question.name] ?? null) : null)
    }
    if ([...visible.values()].includes(null)) return played
    const variables = Object.fromEntries(visible)
    open = []
    for (const block of all.blocks) {
      if (played.blocks.includes(block) || !(await holds(block.condition, variables))) continue
      played.blocks.push(block)
      open.push(...block.questions)
    }
    if (open.length === 0) return played
  }
}

/** The lists of `[template]`, with those of the blocks added. */
export function mergeRules(base: FileRules, blocks: readonly Block[]): FileRules {
  const merged: FileRules = {}
  for (const rules of [base, ...blocks.map((block) => block.rules)]) {
    for (const key of FILE_RULE_KEYS) if (rules[key]) merged[key] = [...(merged[key] ?? []), ...rules[key]]
  }
  return merged
}
