// Every change that the build makes to a library's source. Each only puts work off until it is needed, or keeps an
// import working in the bundle. One that no longer applies, after an upgrade say, fails the build.

/** Turns `const x = require("m")` into a function that loads it on first use, and each `x.y` into `x().y`. */
function withLazyRequires(code) {
  let patched = code
  for (const [line, name, loading] of code.matchAll(/^const (\w+_\d+) = (.*require\("[^"]+"\)\)?);$/gm)) {
    patched = patched
      .replaceAll(new RegExp(`(?<![\\w$])(?<!\\w\\.)${name}\\.`, 'g'), `${name}().`)
      .replaceAll(`new ${name}().`, `new (${name}()).`)
      .replace(line, () => `let ${name}$; const ${name} = () => (${name}$ ??= ${loading});`)
  }
  return patched
}

const replacing = (from, to) => (code) => code.replaceAll(from, to)

const PATCHES = [
  {
    why: 'oclif loads plugins with import(), which has to stay a real one: see bin/native-import.js',
    file: /@oclif\/core\/lib\/(module-loader|config\/ts-path)\.js$/,
    patch: replacing('await import(', "await require('#native-import')("),
  },
  {
    why: 'oclif loads its help, spinners, globbing and templating for every command',
    file: /@oclif\/core\/lib\/.*\.js$/,
    patch: withLazyRequires,
  },
  {
    why: "oclif's check of Node's version loads all of semver, and then reads our package.json for its own",
    file: /@oclif\/core\/lib\/index\.js$/,
    patch: replacing(/^checkNodeVersion\(\);$/gm, ''),
  },
  {
    why: 'oclif loads a package to look for WSL, whose kernel also says so itself',
    file: /@oclif\/core\/lib\/util\/os\.js$/,
    patch: replacing("(await import('wsl-utils')).isWsl", "/microsoft/i.test(require('node:os').release())"),
  },
  {
    why: "oclif finds a plugin's folder by resolving its entry point and reading its way back up",
    file: /@oclif\/core\/lib\/util\/find-root\.js$/,
    patch: replacing(
      'async function findRoot(name, root) {',
      `$&
    const usual = name && require('node:path').join(root, 'node_modules', name);
    if (usual && require('node:fs').existsSync(usual + '/package.json')) return require('node:fs').realpathSync.native(usual);`,
    ),
  },
  {
    why: "sorting command names by locale starts ICU's collator, which takes longer than all the rest of oclif",
    file: /@oclif\/core\/lib\/config\/plugin\.js$/,
    patch: replacing('a.id.localeCompare(b.id)', '(a.id < b.id ? -1 : 1)'),
  },
  {
    why: 'oclif compiles every line of help as a template, though few hold a tag',
    file: /@oclif\/core\/lib\/help\/util\.js$/,
    patch: replacing('return ejs_1().default.render(', "return !t.includes('<%') ? t : ejs_1().default.render("),
  },
  {
    why: "string-width starts ICU's segmenter as it loads",
    file: /\/string-width\/index\.js$/,
    patch: replacing(
      'const segmenter = new Intl.Segmenter();',
      'let icu; const segmenter = {segment: (text) => (icu ??= new Intl.Segmenter()).segment(text)};',
    ),
  },
  {
    why: 'a dozen small reads at start-up take longer through the thread pool than directly',
    file: /@oclif\/core\/lib\/util\/fs\.js$/,
    patch: replacing('await (0, promises_1().readFile)(', '(0, node_fs_1().readFileSync)('),
  },
  {
    why: 'oclif loads a glob matcher to compare the names of our plugins, none of which is a glob',
    file: /@oclif\/core\/lib\/config\/plugin-loader\.js$/,
    patch: replacing('(0, minimatch_1().minimatch)(p, w)', '(/^[\\w@/-]+$/.test(w) ? p === w : $&)'),
  },
  {
    why: 'oclif asks Node to search for our own bundle, whose place it knows',
    file: /@oclif\/core\/lib\/module-loader\.js$/,
    patch: replacing(
      'filePath = require.resolve(modulePath);',
      "if (modulePath.endsWith('.cjs') && /^([./]|[A-Z]:)/.test(modulePath)) throw modulePath; $&",
    ),
  },
  {
    why: 'oclif finds out that there is no theme by failing to read it',
    file: /@oclif\/core\/lib\/util\/fs\.js$/,
    patch: replacing(
      'async function safeReadJson(path, useCache = true) {',
      '$& if (!node_fs_1().existsSync(path)) return;',
    ),
  },
  {
    why: 'oclif loads its logging library when nothing is to be logged',
    file: /@oclif\/core\/lib\/logger\.js$/,
    patch: replacing('(0, debug_1().default)(namespace)', '(process.env.DEBUG ? $& : () => {})'),
  },
  {
    why: 'semver builds ninety regular expressions as it loads, and a run uses two',
    file: /\/semver\/internal\/re\.js$/,
    patch: replacing(
      /^const createToken = [^]*?^\}$/gm,
      `const lazily = (list, index, make) => Object.defineProperty(list, index, {
        configurable: true,
        get: () => Object.defineProperty(list, index, {value: make()})[index],
      })
      const createToken = (name, value, isGlobal) => {
        const index = t[name] = R++
        src[index] = value
        lazily(safeSrc, index, () => makeSafeRegex(value))
        lazily(re, index, () => new RegExp(value, isGlobal ? 'g' : undefined))
        lazily(safeRe, index, () => new RegExp(safeSrc[index], isGlobal ? 'g' : undefined))
      }`,
    ),
  },
  {
    why: "joi parses each type's error messages as it builds the type",
    file: /\/joi\/lib\/extend\.js$/,
    patch: replacing(
      'def.messages = Messages.merge(parent.messages, def.messages);',
      `let messages;
      Object.defineProperty(def, 'messages', { get: () => (messages ??= Messages.merge(parent.messages, options.messages)) });`,
    ),
  },
  {
    why: "joi deep-copies a type's parent, where inheriting from it does the same",
    file: /\/joi\/lib\/extend\.js$/,
    patch: replacing('const prototype = clone(base);', 'const prototype = Object.create(base);'),
  },
  {
    why: 'joi builds every type as it loads',
    file: /\/joi\/lib\/index\.js$/,
    patch: (code) =>
      code
        .replaceAll(/^( +)(\w+): (require\('\.\/types\/\w+'\))/gm, '$1get $2() { return $3; }')
        .replace(
          /internals\.types\.binary = (require\(.*\));/,
          "Object.defineProperty(internals.types, 'binary', { enumerable: true, get: () => $1 });",
        ),
  },
  {
    why: 'joi loads the rules for e-mail addresses, and every top-level domain, with its string type',
    file: /\/joi\/lib\/types\/string\.js$/,
    patch: (code) =>
      code
        .replace(/^const \{ isDomainValid.*\n^const Tlds.*\n/m, '')
        .replaceAll(/\b(isDomainValid|isEmailValid|ipRegex|uriRegex)\(/g, "require('@hapi/address').$1(")
        .replace(
          /^ {4}tlds: .*$/m,
          "    get tlds() { return { tlds: { allow: require('@hapi/tlds').tlds, deny: null } }; },",
        )
        .replace(/^ {4}ipRegex: (.*),$/m, '    get ipRegex() { return $1; },'),
  },
]

export function libraryPatches() {
  const applied = new Set()
  return {
    name: 'library-patches',
    transform: {
      filter: {id: /node_modules[\\/](@oclif[\\/]core|joi|semver|string-width)[\\/]/},
      handler(code, id) {
        let patched = code
        for (const entry of PATCHES.filter(({file}) => file.test(id.replaceAll('\\', '/')))) {
          const before = patched
          patched = entry.patch(patched)
          if (patched !== before) applied.add(entry)
        }
        return patched
      },
    },
    buildEnd(error) {
      const idle = PATCHES.find((entry) => !applied.has(entry))
      if (idle && !error) throw new Error(`A patch no longer applies: ${idle.why}`)
    },
  }
}

/** What our code calls of each library that takes milliseconds to load and that many runs never call. */
const LAZY_LIBRARIES = {
  chalk: "export function Chalk(options) { return new (require('chalk').Chalk)(options) }",
  picomatch: "export default (...args) => require('picomatch')(...args)",
  'string-width': "export default (...args) => require('string-width').default(...args)",
}
/** Node's own modules of that kind. We import only functions of them. */
const LAZY_BUILT_INS = ['node:crypto', 'node:child_process']

async function lazyBuiltIn(name) {
  return Object.entries(await import(name))
    .filter(([key, value]) => typeof value === 'function' && /^[a-z]/.test(key))
    .map(([key]) => `export const ${key} = (...args) => require('${name}').${key}(...args)`)
    .join('\n')
}

/** Makes our imports of those load them on the first call. */
export function lazyImports() {
  const prefix = '\0lazy:'
  const isOurs = (importer) => /[\\/]src[\\/]/.test(importer) && !importer.includes('node_modules')
  return {
    name: 'lazy-imports',
    resolveId: {
      filter: {id: new RegExp(`^(${[...Object.keys(LAZY_LIBRARIES), ...LAZY_BUILT_INS].join('|')})$`)},
      handler: (id, importer) => (isOurs(importer) ? prefix + id : null),
    },
    load: {
      filter: {id: /lazy:/},
      handler: (id) => LAZY_LIBRARIES[id.slice(prefix.length)] ?? lazyBuiltIn(id.slice(prefix.length)),
    },
  }
}
