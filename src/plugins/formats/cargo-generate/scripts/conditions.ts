import {parseRhai, runRhai, toRhai} from '../../../../engines/rhai/index.js'
import type {Services} from '../../../../pipeline/contract.js'
import {isX402Error} from '../../../../system/errors.js'
import type {Judge} from '../conditionals.js'
import {MANIFEST} from '../layout.js'

/** As in cargo-generate, a condition that fails is false. Unless it only waits for an answer, the user is told. */
export function createJudge({limits, options: {clock}, log, signal}: Services): Judge {
  return async (condition, known) => {
    const variables = Object.fromEntries(Object.entries(known).map(([name, value]) => [name, toRhai(value)]))
    const host = {limits, clock, signal, variables, print: log.info, debug: log.info}
    try {
      const result = await runRhai(parseRhai(condition, MANIFEST, limits), host)
      if (typeof result !== 'boolean') log.warn(`The condition '${condition}' gives no boolean, so it counts as false.`)
      return result === true
    } catch (error) {
      if (!isX402Error(error)) throw error
      if (!isScriptFault(error.code))
        throw Object.assign(error, {line: undefined, fix: `${error.fix} It is in the condition '${condition}'.`})
      if (error.code !== 'rhai-unknown-variable')
        log.warn(`The condition '${condition}' counts as false. ${error.message}`)
      return false
    }
  }
}

/** Whether Rhai itself would have failed, as opposed to x402 stopping the script. */
export function isScriptFault(code: string): boolean {
  return code === 'script-not-found' || (code.startsWith('rhai-') && code !== 'rhai-unsupported')
}
