import fs from 'node:fs'
import {createRequire} from 'node:module'
import path from 'node:path'
import vm from 'node:vm'
import type {Environment} from 'minijinja-js'
import {packageRoot} from '../../system/package-root.js'

const PAGE_BYTES = 65_536
const MOST_PAGES = 65_536
const HEADER_BYTES = 8
const MEMORY_SECTION = 5

/** scripts/build.js copies the library's two files into dist/. */
function libraryFolder(): string {
  if (!import.meta.url.endsWith('.ts')) return path.join(packageRoot(), 'dist', 'minijinja')
  return path.dirname(createRequire(import.meta.url).resolve('minijinja-js/dist/node/minijinja_js.js'))
}

/** WebAssembly's numbers take seven bits a byte, lowest first. */
function readNumber(bytes: Buffer, start: number): {value: number; end: number} {
  let [value, end] = [0, start]
  do value += (bytes.readUInt8(end) & 127) * 128 ** (end - start)
  while (bytes.readUInt8(end++) > 127)
  return {value, end}
}

function writeNumber(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...writeNumber(value >>> 7)]
}

/** The module declares a memory with no ceiling, and only that declaration can give it one. */
function withMemoryCeiling(wasm: Buffer, bytes: number): Buffer {
  let start = HEADER_BYTES
  for (;;) {
    const size = readNumber(wasm, start + 1)
    const end = size.end + size.value
    if (wasm[start] === MEMORY_SECTION) {
      const initial = readNumber(wasm, size.end + 2).value
      const ceiling = Math.min(MOST_PAGES, initial + Math.ceil(bytes / PAGE_BYTES))
      const body = [1, 1, ...writeNumber(initial), ...writeNumber(ceiling)]
      const section = Buffer.from([MEMORY_SECTION, body.length, ...body])
      return Buffer.concat([wasm.subarray(0, start), section, wasm.subarray(end)])
    }
    start = end
  }
}

/**
 * A private copy of minijinja that cannot grow past `memoryBytes`. A copy that has trapped is unusable, so the
 * library's loader is run afresh each time, where `require` would hand out one copy for ever.
 */
export function loadMinijinja(memoryBytes: number): typeof Environment {
  const folder = libraryFolder()
  const filename = path.join(folder, 'minijinja_js.js')
  const files = {readFileSync: (file: string): Buffer => withMemoryCeiling(fs.readFileSync(file), memoryBytes)}
  const require = createRequire(filename)
  const module = {exports: {} as {Environment: typeof Environment}}
  const load = vm.compileFunction(fs.readFileSync(filename, 'utf8'), ['module', 'require', '__dirname'], {filename})
  Reflect.apply(load, undefined, [module, (id: string): unknown => (id === 'fs' ? files : require(id)), folder])
  return module.exports.Environment
}
