// Compiling the bundle is most of a small run, so V8's compiled code is kept between runs, one file for each command.
// Node's own compile cache starts at Node 22 and misses the functions that are compiled on first call; this keeps both.
// A cache that is stale, damaged or unwritable changes nothing but the time.
const fs = require('node:fs')
const Module = require('node:module')
const path = require('node:path')
const vm = require('node:vm')
const {crc32} = require('node:zlib')

const DIST = path.join(__dirname, '..', 'dist', path.sep)
const HEADER_BYTES = 8

/** oclif's cache folder, which is needed here before oclif is loaded. */
function cacheFolder() {
  const {env, platform} = process
  if (env.X402_CODE_CACHE_DIR) return env.X402_CODE_CACHE_DIR
  if (env.X402_CACHE_DIR) return path.join(env.X402_CACHE_DIR, 'code')
  const home = env.HOME || require('node:os').homedir()
  const base = env.XDG_CACHE_HOME || (platform === 'win32' && env.LOCALAPPDATA) || path.join(home, '.cache')
  return path.join(platform === 'darwin' ? path.join(home, 'Library', 'Caches') : base, 'x402', 'code')
}

/** Layout: a checksum of the rest, the length of the index, the index as JSON, then each chunk's code. */
function readCache(file) {
  const chunks = new Map()
  try {
    // It is code that we are about to run, so it has to be this user's own.
    const {uid, mode} = fs.statSync(file)
    if (process.getuid && (uid !== process.getuid() || mode & 0o022)) return chunks
    const bytes = fs.readFileSync(file)
    // V8 does not check what it is given, and may crash on a flipped bit.
    if (bytes.readUInt32LE(0) !== crc32(bytes.subarray(4))) return chunks
    let offset = HEADER_BYTES + bytes.readUInt32LE(4)
    for (const [key, length] of JSON.parse(bytes.toString('utf8', HEADER_BYTES, offset))) {
      chunks.set(key, bytes.subarray(offset, (offset += length)))
    }
  } catch {
    chunks.clear()
  }
  return chunks
}

/** A write takes milliseconds, so an older unfinished one is a killed run's. */
function sweepParts(folder) {
  for (const name of fs.readdirSync(folder).filter((it) => /^[a-z-]*\.v8-[\w.-]+\.part-\d+$/.test(it))) {
    const part = path.join(folder, name)
    if (Date.now() - fs.statSync(part).mtimeMs > 60_000) fs.unlinkSync(part)
  }
}

function writeCache(file, chunks) {
  const index = Buffer.from(JSON.stringify([...chunks].map(([key, code]) => [key, code.length])))
  const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES), index, ...chunks.values()])
  bytes.writeUInt32LE(index.length, 4)
  bytes.writeUInt32LE(crc32(bytes.subarray(4)), 0)
  const part = `${file}.part-${process.pid}`
  try {
    fs.mkdirSync(path.dirname(file), {recursive: true, mode: 0o700})
    fs.writeFileSync(part, bytes, {mode: 0o600, flag: 'wx'})
    fs.renameSync(part, file)
    sweepParts(path.dirname(file))
  } catch {
    try {
      fs.unlinkSync(part)
    } catch {
      // It was never made, or the next write clears it away.
    }
  }
}

/** Gives a `require` for the bundle's files that compiles them with the cache of `command`. */
exports.cachingLoader = function cachingLoader(command) {
  if (!crc32) return require
  const name = /^[a-z:-]{1,24}$/.test(command) ? command.replace(/^-+/, '').replaceAll(':', '-') : 'other'
  const file = path.join(cacheFolder(), `${name}.v8-${process.versions.node}-${process.arch}`)
  const chunks = readCache(file)
  const compiledAfresh = new Map()

  function compile(filename) {
    const source = fs.readFileSync(filename)
    // V8 tells sources apart only by their length. A chunk's name holds a hash of it; an entry's does not.
    const name = filename.slice(DIST.length)
    const key = `${name} ${name.includes(path.sep) ? source.length : crc32(source)}`
    const cachedData = chunks.get(key)
    const script = new vm.Script(Module.wrap(source.toString('latin1')), {filename, cachedData})
    if (!cachedData || script.cachedDataRejected) compiledAfresh.set(key, script)
    return script.runInThisContext()
  }

  // Node's own search for a file takes longer than loading most chunks does. They still go into Node's list of
  // modules, so that a plugin which imports our library gets the same ones.
  function load(filename) {
    if (require.cache[filename]) return require.cache[filename].exports
    const [chunk, folder] = [
      Object.assign(new Module(filename), {filename, paths: module.paths}),
      path.dirname(filename),
    ]
    const ours = (id) => {
      const found = id.endsWith('.cjs') && (id.startsWith('.') ? path.join(folder, id) : id)
      return found && found.startsWith(DIST) ? load(found) : chunk.require(id)
    }
    ours.resolve = (...args) => Module.createRequire(filename).resolve(...args)
    require.cache[filename] = chunk
    compile(filename).call(chunk.exports, chunk.exports, ours, chunk, filename, folder)
    chunk.loaded = true
    return chunk.exports
  }

  process.once('exit', () => {
    if (compiledAfresh.size === 0 || command === 'cache:clear') return
    for (const key of chunks.keys()) {
      const chunk = key.slice(0, key.lastIndexOf(' '))
      const isReplaced = [...compiledAfresh.keys()].some((fresh) => fresh.startsWith(`${chunk} `))
      if (isReplaced || !fs.existsSync(DIST + chunk)) chunks.delete(key)
    }
    for (const [key, script] of compiledAfresh) chunks.set(key, script.createCachedData())
    writeCache(file, chunks)
  })
  return load
}
