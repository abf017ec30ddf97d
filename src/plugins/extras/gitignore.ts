import {usageError} from '../../system/errors.js'
import {didYouMean} from '../../system/nearest.js'
import {type Language, languageCalled, LANGUAGES, spellingsOf} from './languages.js'

const EVERYWHERE = '.env .env.local .DS_Store Thumbs.db *.swp'
const NATIVE =
  '/build/ /cmake-build-*/ CMakeCache.txt CMakeFiles/ compile_commands.json *.o *.obj *.a *.lib *.so *.dylib *.dll *.exe *.pdb *.dSYM/ a.out'

const PATTERNS: Record<Language, string> = {
  node: 'node_modules/ dist/ coverage/ .next/ .turbo/ .eslintcache *.tsbuildinfo *.log',
  python:
    '__pycache__/ *.py[cod] .venv/ venv/ /build/ /dist/ *.egg-info/ .pytest_cache/ .mypy_cache/ .ruff_cache/ .tox/ .coverage htmlcov/',
  rust: 'target/ *.rs.bk *.pdb',
  go: '/bin/ *.exe *.test *.out go.work.sum',
  java: '/target/ /build/ /out/ .gradle/ *.class hs_err_pid*.log',
  c: NATIVE,
  cpp: `${NATIVE} *.gch *.pch`,
  csharp: 'bin/ obj/ .vs/ TestResults/ *.user *.nupkg',
  ruby: '/.bundle/ /vendor/bundle/ /coverage/ /pkg/ /tmp/ *.gem',
  php: '/vendor/ .phpunit.cache/ .phpunit.result.cache',
  swift: '.build/ DerivedData/ xcuserdata/',
  solidity: '/out/ /cache/ /artifacts/ /typechain-types/ node_modules/',
}

/** The languages in `typed`, which may name several with commas. */
export function findIgnoreLists(typed: string): Language[] {
  return typed.split(',').map((name) => {
    const language = languageCalled(name)
    if (language) return language
    throw usageError({
      code: 'unknown-gitignore',
      message: `There is no .gitignore list for ${JSON.stringify(name)}.`,
      fix: `${didYouMean(name, LANGUAGES.flatMap(spellingsOf))}The lists are: ${LANGUAGES.join(', ')}.`,
    })
  })
}

/** `own` with the patterns that it lacks. They go first, as the last match wins and its `!` lines must still hold. */
export function withIgnoreLists(own: string, languages: Language[]): string {
  const present = new Set(own.split('\n').map((line) => line.trim()))
  const patterns = new Set([...languages.map((it) => PATTERNS[it]), EVERYWHERE].join(' ').split(' '))
  const missing = [...patterns].filter((pattern) => !present.has(pattern))
  if (missing.length === 0) return own
  return [`# ${languages.join(', ')}`, ...missing, ...(own ? [''] : []), own.replace(/^\uFEFF/, '')].join(
    own.includes('\r\n') ? '\r\n' : '\n',
  )
}
