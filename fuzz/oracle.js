import {isExhaustion} from '../src/engines/render-failure.ts'
import {isX402Error} from '../src/system/errors.ts'

/** How V8 words a slip in code. In a message of ours, it is a bug that is passed off as the template's fault. */
const NATIVE_WORDING =
  /Cannot (read|set) propert|is not (a function|iterable)\b(?<!(value|it|this) is not.*)|Cannot (convert|mix|destructure|use 'in')|cannot be converted to a BigInt|Invalid (array length|string length|count value|code point|time value)|Maximum (call stack|BigInt)|argument must be|Division by zero\.?$|Do not know how to|circular structure/
const SLIPS = ['TypeError', 'RangeError', 'ReferenceError']
const PROTOTYPES = [Object, Array, String, Function].map(({prototype}) => prototype)
const PRISTINE = PROTOTYPES.map((prototype) => new Set(Reflect.ownKeys(prototype)))

function placeOf(error) {
  return /(?:src|node_modules)[/\\][^\s):]+:\d+/.exec(String(error?.stack).split('\n    at ').slice(1).join())?.[0]
}

/** Without what varies from input to input, so that one fault is one finding. */
function describe(kind, error) {
  const message = String(error?.message ?? error).replaceAll(/"[^]*"|'[^]*'|\/[^]*\/|-?\d[\d.e+]*/g, '_')
  return `${kind}: ${error?.name ?? 'a message'}: ${message.slice(0, 100)} (${placeOf(error) ?? 'no place'})`
}

function faultIn(error) {
  if (!isX402Error(error)) return describe('uncoded', error)
  if (error.code === 'internal-error' || !/^[a-z\d]+(-[a-z\d]+)*$/.test(error.code)) return describe('uncoded', error)
  for (let {cause} = error; cause; cause = cause.cause) {
    const isLimit = error.code === 'limit-exceeded' && isExhaustion(cause)
    if (SLIPS.includes(cause.name) && !isLimit) return describe('disguised', cause)
  }
  return faultInWording(error.message)
}

function faultInWording(message) {
  const wording = NATIVE_WORDING.exec(message)?.[0]
  return wording && `disguised: ${wording}`
}

function takePollution() {
  const added = PROTOTYPES.flatMap((prototype, at) =>
    Reflect.ownKeys(prototype).filter((key) => !PRISTINE[at].has(key) && Reflect.deleteProperty(prototype, key)),
  )
  return added.length > 0 ? 'pollution: a built-in prototype has a new property' : undefined
}

/**
 * Runs one input. The target calls `parsed()` once the input is past its parser, and hands `note` each warning or
 * problem that is reported without being thrown. `fault` is undefined if all is well.
 */
export async function judge(target, text, folder) {
  const verdict = {isParsed: false, hasResult: false, fault: undefined}
  const parsed = () => void (verdict.isParsed = true)
  const note = (message) => void (verdict.fault ??= faultInWording(message))
  // Node would print it, with a stranger's text in it and past our own output.
  const {emitWarning} = process
  process.emitWarning = (warning) => void (verdict.fault ??= describe('printed', warning))
  try {
    await target.run(text, {parsed, note, folder})
    verdict.hasResult = true
  } catch (error) {
    verdict.fault = faultIn(error) ?? verdict.fault
  }
  process.emitWarning = emitWarning
  return {...verdict, fault: takePollution() ?? verdict.fault}
}
