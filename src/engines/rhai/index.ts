import {templateError} from '../../system/errors.js'
import {Budget} from './budget.js'
import {runUnit} from './control.js'
import {Fault, RhaiThrow} from './errors.js'
import {evaluate} from './evaluate.js'
import {createUnit, Jump, type RhaiHost, type Run} from './runtime.js'
import type {Script} from './syntax.js'
import type {RhaiValue} from './values.js'

export {RhaiThrow} from './errors.js'
export {type Inspection, inspectRhai, type ModuleCall} from './inspect.js'
export {parseRhai} from './parser.js'
export type {HostFunction, RhaiHost} from './runtime.js'
export type {Script} from './syntax.js'
export {displayRhai, fromRhai, type RhaiValue, toRhai, typeOfRhai} from './values.js'

/** Gives the value of the script's last statement. A script reaches nothing but what `host` hands it. */
export async function runRhai(script: Script, host: RhaiHost): Promise<RhaiValue> {
  const budget = new Budget(host.limits, host.signal)
  budget.file = script.file
  const run: Run = {host, budget, jump: new Jump(), modules: new Map(), evaluate}
  const variables = Object.entries(host.variables ?? {}).map(([name, value]) => ({name, value: budget.copy(value)}))
  try {
    const result = await runUnit({run, unit: createUnit(script), variables, depth: 0})
    budget.weigh(result)
    budget.checkTime()
    return result
  } catch (error) {
    if (error instanceof Fault)
      throw templateError({code: error.code, message: error.message, fix: error.fix, ...(error.at ?? budget.at)})
    if (!(error instanceof RhaiThrow)) throw error
    throw templateError({
      code: 'rhai-thrown',
      message: `The script stopped: ${budget.display(error.value) || 'it gave no reason.'}`,
      fix: "Mend what the message names, or ask the template's author.",
      ...(error.at ?? budget.at),
    })
  }
}
