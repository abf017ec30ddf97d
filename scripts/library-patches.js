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
    why: 'joi parses all its error messages as it loads, and deep-copies them for each type',
    file: /\/joi\/lib\/template\.js$/,
    patch: replacing(
      '        this._parse();\n    }',
      `        if (options) this._parse();
        else this._isUnparsed = true;
    }

    get _template() { this._ensureParsed(); return this._parts; }
    set _template(parts) { this._parts = parts; }
    get rendered() { this._ensureParsed(); return this._text; }
    set rendered(text) { this._text = text; }

    _ensureParsed() {
        if (!this._isUnparsed) return;
        this._isUnparsed = false;
        this._parse();
    }`,
    ),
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
      filter: {id: /node_modules[\\/](@oclif[\\/]core|joi|string-width)[\\/]/},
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

/** Node's own modules that take milliseconds to load and that many runs never call. We import only functions of them. */
export function lazyBuiltIns(names = ['node:crypto', 'node:child_process']) {
  const prefix = '\0lazy:'
  return {
    name: 'lazy-built-ins',
    resolveId: {
      filter: {id: /^node:/},
      handler: (id, importer) =>
        names.includes(id) && /[\\/]src[\\/]/.test(importer) && !importer.includes('node_modules') ? prefix + id : null,
    },
    load: {
      filter: {id: /lazy:node:/},
      async handler(id) {
        const name = id.slice(prefix.length)
        const functions = Object.entries(await import(name)).filter(
          ([key, value]) => typeof value === 'function' && /^[a-z]/.test(key),
        )
        return functions
          .map(([key]) => `export const ${key} = (...args) => require('${name}').${key}(...args)`)
          .join('\n')
      },
    },
  }
}
