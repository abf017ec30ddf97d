import {usageError, type X402Error} from '../system/errors.js'
import type {Metadata} from '../template/model.js'
import type {Run} from './run.js'

export function unknownFormat(format: string | undefined): X402Error {
  return usageError({
    code: 'unknown-format',
    message: `No plugin reads the format ${JSON.stringify(format)}.`,
    fix: 'Leave --format out to have it detected, or see "x402 create --help" for the formats.',
  })
}

/** Runs the validate stage on a folder for its metadata alone: nobody is asked, and its faults are not shown. */
export async function describeFolder({driver, services}: Run, folder: string): Promise<Metadata> {
  const quiet = driver.with({
    options: {...services.options, purpose: 'list', format: undefined, interactive: false},
    log: {...services.log, warn: services.log.debug},
    ask: (question) => Promise.resolve(question.default ?? question.choices?.[0]?.value ?? ''),
  })
  return (await quiet.first('validate', {path: folder, root: folder}, () => unknownFormat(undefined))).metadata
}
