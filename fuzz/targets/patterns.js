// The pattern translator, fnmatch, and the globs of the x402 and cargo-generate formats.
import {createMatcher, matchingFileOrFolder} from '../../src/plugins/formats/cargo-generate/globs.ts'
import {compileFnmatch} from '../../src/plugins/formats/cookiecutter/fnmatch.ts'
import {readGlob} from '../../src/plugins/formats/x402/globs.ts'
import {compilePattern, matchesPattern, withinTimeLimit} from '../../src/system/pattern.ts'
import {limits} from '../fixtures.js'
import {words} from '../inputs.js'

const PATHS = ['a', 'src/a.png', '.a/b c/{{ é }}\n.liquid', `${'a'.repeat(60)}/${'a'.repeat(60)}`]
const PIECES = words(`a a b src .png / / * ** ? . + ^ $ ! # , - | \\ \\w \\W \\d \\A \\z \\pL \\p{Lu} \\x{41} \\-
  [:alpha:] [:constructor:] (?i) {2} {1,99999} {{a}} é 🐀`)

/** A pattern's author is told of a SyntaxError when the manifest is read. */
function isPattern(text) {
  try {
    return Boolean(compilePattern(text))
  } catch (error) {
    if (error instanceof SyntaxError) return false
    throw error
  }
}

export default {
  seeds: words(`^[a-z][\\w-]*$ (?i)^(?P<n>a|b)+\\z [[:alpha:]\\d-]{1,3} **/*.{png,ico} src/**/[!a-c]?.rs !/target/
    {{name}}/a\\*b ./a/{b,{c,d}}/ (a+)+$`),
  tokens: [...PIECES, ...words('[ ] ( ) { } (?P< [! [^ ../ *a'), ' ', '\n'],
  grammar: {
    start: ['<piece>', '<part><part>', '<part><start>'],
    piece: PIECES,
    part: words('<piece> <piece> <piece> [<piece>-<piece>] [^<start>] (<start>) {<start>,<start>} (?P<n><start>)'),
  },
  run(text, {parsed}) {
    PATHS.forEach(compileFnmatch(text))
    for (const glob of readGlob({report() {}}, [], text, {endingsAnywhere: true, twins: true})) {
      const match = () => PATHS.map((path) => [glob.matches(path), glob.swallows(path)])
      if (glob.isCostly) withinTimeLimit(match, limits, 'Matching')
      else match()
    }
    PATHS.forEach(matchingFileOrFolder(createMatcher(text.split('\n'), limits)))
    if (!isPattern(text)) return
    parsed()
    for (const path of PATHS) matchesPattern(text, path, limits)
  },
}
