// Readers of one line: shell lines, addresses, headers, checksums and version requirements. Nothing is run or fetched.
import {CASE_CONVERSIONS} from '../../src/engines/case.ts'
import {shellLine} from '../../src/plugins/formats/cargo-generate/scripts/shell-line.ts'
import {checkVersion} from '../../src/plugins/formats/cargo-generate/version.ts'
import {bindAnswers} from '../../src/plugins/formats/spawnpoint/shell.ts'
import {findShellSyntax, isScriptArgument} from '../../src/plugins/formats/shell-code.ts'
import {parseChecksum} from '../../src/plugins/sources/archive/checksum.ts'
import {parseRemote, relativeRemote} from '../../src/plugins/sources/git/remote.ts'
import {parseAddress as parseGitHubAddress} from '../../src/plugins/sources/github/address.ts'
import {parseShorthand} from '../../src/plugins/sources/shorthand.ts'
import {withoutLogin, withoutLogins} from '../../src/system/credentials.ts'
import {isX402Error} from '../../src/system/errors.ts'
import {parseAddress, redirectTarget} from '../../src/system/http/address.ts'
import {nextLink} from '../../src/system/http/links.ts'
import {withoutControlCodes} from '../../src/system/text.ts'
import {words} from '../inputs.js'

const PAGE = 'https://example.test/a/b'
const ANSWERS = new Map(Object.entries({a: 'plain', b: "it's $odd"}))

/** These take any text. */
const SCANNERS = [
  findShellSyntax,
  (text) => isScriptArgument(text.split(' '), text.split(' ').length - 1),
  (text) => shellLine(text.split(' '), ANSWERS.values()),
  (text) => bindAnswers(text, ANSWERS, {}),
  (text) => checkVersion({settings: {cargo_generate_version: text}, locate: () => ({})}),
  (text) => nextLink(text, PAGE),
  (text) => redirectTarget(new URL(PAGE), text),
  withoutLogin,
  withoutLogins,
  withoutControlCodes,
  ...Object.values(CASE_CONVERSIONS),
]
/** An input counts as parsed if one of these takes it. */
const PARSERS = [
  parseRemote,
  (text) => relativeRemote(parseRemote(PAGE), text),
  parseAddress,
  parseGitHubAddress,
  parseShorthand,
  (text) => parseChecksum(text, 'a.zip'),
]

export default {
  seeds: [
    `tool --flag "a {{a}} $(b '{{b}}')" # {{a}}\nA=1 c | d`,
    'env sh -o a -c code {{a}}',
    'https://user:word@example.test:8443/a/b.git?c=%41#main',
    'https://github.com/owner/repo/tree/main/a%20b',
    'git@example.test:a/b.git',
    'ssh://git@[::1]:22/~a/b',
    'file:///a/b%2Fc',
    'gh:owner/repo/sub#v1',
    '../other.git',
    `sha256:${'a'.repeat(64)} sha512-${'A'.repeat(86)}==`,
    `<${PAGE}?page=2>; rel="next", </c>; rel=last`,
    '>=0.10.0-rc.1, <1.*',
    '\x1b[31mred\x1b]8;;link\x07',
  ],
  tokens: [...words(`" ' \\ $( ) {{ }} {{a}} | ; # : / // @ % %2F %ff .. ? [ ] < > , = - -c sh node http:// aB`), ' '],
  grammar: {
    start: ['<scheme><host>/<path>', '<scheme><host>/<path>#<path>', 'gh:<path>/<path>', '../<path>', '<line>'],
    scheme: words('https:// http:// ssh:// git:// file:// git+https:// git@ https://a:%ff@'),
    host: words('example.test github.com example.test:99999 example.test: [::1] é.test -a %'),
    path: words('<part> <part>/<path> <part>/<part>/tree/<path>'),
    part: words('a b.git .. . % %2F %00 %E0 é ~ -a ?a a:b'),
    line: ['<word>', '<word> <line>', '"<line>" <line>', "'<line>'", '$(<line>)'],
    word: words('{{a}} {{b}} {{c}} sh -c node -e cmd /c eval | # \\ a'),
  },
  run(text, {parsed, note}) {
    for (const read of [...SCANNERS, ...PARSERS]) {
      try {
        if (read(text) && PARSERS.includes(read)) parsed()
      } catch (error) {
        if (!isX402Error(error)) throw error
        note(error.message)
      }
    }
  },
}
