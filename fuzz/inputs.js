import {createDice} from './random.js'

const LONGEST_INPUT = 200_000
const DEEPEST_RULE = 7

export const words = (text) => text.trim().split(/\s+/)

export const NUMBERS = words(`0 1 2 3 -1 -2 7 36 64 101 255 65536 1114112 2147483648 -2147483649 4294967296
  9007199254740993 9223372036854775807 -9223372036854775808 99999999999999999999999 ${'9'.repeat(400)}`)
export const INHERITED = words('__proto__ constructor prototype toString valueOf hasOwnProperty length')
const ODD_CHARACTERS = [
  ...'\0\t\n\r\v\x1b\x7f\x85\xa0\u0301\u200d\u2028\u202e\ufeff\uffffßİǅé٣你🐀\\"\'',
  '\ud800',
  '\r\n',
]
const BRACKETS = ['()', '[]', '{}'].map((pair) => [...pair])

/** A grammar maps a name to its choices, in which `<name>` stands for a rule. The first choice must lead to an end. */
function expand(grammar, name, dice, depth = 0) {
  const choices = grammar[name]
  const choice = depth > DEEPEST_RULE && choices[0].includes('<') ? choices[0] : dice.pick(choices)
  return choice.replaceAll(/<(\w+)>/g, (written, rule) =>
    Object.hasOwn(grammar, rule) ? expand(grammar, rule, dice, depth + 1) : written,
  )
}

function mutate(text, {seeds, tokens, nests = BRACKETS}, dice) {
  const start = dice.below(text.length + 1)
  const end = start + dice.below(dice.pick([2, 4, 12, 60]))
  const part = text.slice(start, end)
  const put = (middle, from = end) => text.slice(0, start) + middle + text.slice(from)
  const times = () => (dice.oneIn(25) ? dice.pick([1000, 10_000, 50_000]) : dice.pick([2, 3, 30, 101]))
  const swap = (pattern, choices) => {
    const match = dice.pick([...text.matchAll(pattern)])
    return match ? text.slice(0, match.index) + dice.pick(choices) + text.slice(match.index + match[0].length) : text
  }
  const nest = ([open, close], count) => put(open.repeat(count) + part + close.repeat(count))
  const mutations = [
    () => put(''),
    () => text.slice(0, start),
    () => put(part.repeat(times())),
    () => put(dice.pick(tokens).repeat(times()), start),
    () => put(dice.pick(tokens), start),
    () => put(dice.pick(ODD_CHARACTERS), start),
    () => put(String.fromCharCode(dice.below(256)), start + 1),
    () => put(dice.pick(seeds).slice(dice.below(20)), dice.pick([end, text.length])),
    () => nest(dice.pick(nests), times()),
    () => swap(/\d+/g, NUMBERS),
    () => swap(/\w+/g, INHERITED),
    () => swap(/\w+/g, tokens),
  ]
  return dice.pick(mutations)().slice(0, LONGEST_INPUT)
}

/** Sound syntax in which the part between « and » comes so often that recursion or quadratic work shows. */
function chain(pattern, dice) {
  const length = dice.pick([2000, 20_000, LONGEST_INPUT])
  return pattern.replace(/«(.*)»/s, (_, link) => link.repeat(length / link.length))
}

/** Half are written by the target's grammar, of which most stay whole; the rest are mutated seeds. */
export function inputAt(target, seed, index) {
  const dice = createDice(seed, index)
  if (target.chains && dice.oneIn(400)) return chain(dice.pick(target.chains), dice)
  const isWritten = dice.oneIn(2)
  const write = target.write ?? (() => expand(target.grammar, 'start', dice))
  let text = isWritten ? write(dice) : dice.pick(target.seeds)
  const mutations = isWritten && !dice.oneIn(4) ? 0 : dice.pick([1, 1, 1, 2, 4])
  for (let done = 0; done < mutations; done++) text = mutate(text, target, dice)
  // Every input reaches us as UTF-8, which cannot hold half a surrogate pair.
  return text.toWellFormed()
}
