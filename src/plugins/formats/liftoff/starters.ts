import path from 'node:path'
import type {Plugin} from '../../../pipeline/contract.js'
import {packageRoot} from '../../../system/package-root.js'

const STARTERS = [
  {name: 'c', language: 'C', description: 'A C program with a Makefile and a test'},
  {name: 'cpp', language: 'C++', description: 'A C++ program with CMake and a test'},
  {name: 'python', language: 'Python', description: 'A Python package with pyproject.toml and a test'},
]

/** The `.sane` templates that come in the package. */
export const startersSource: Plugin = {
  name: 'x402:starters',
  discover: () => STARTERS.map((starter) => ({...starter, spec: starter.name, author: 'x402', tags: ['starter']})),

  resolve({spec, ref}, context) {
    if (!STARTERS.some(({name}) => name === spec)) return undefined
    if (ref === undefined) return {kind: 'folder', path: path.join(packageRoot(), 'starters', spec)}
    throw context.error({
      code: 'ref-not-supported',
      message: `The starter ${spec} has only the version that comes with x402.`,
      fix: 'Leave out --ref.',
    })
  },
}
