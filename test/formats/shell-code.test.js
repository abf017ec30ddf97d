import {expect, test} from 'vitest'
import {findShellSyntax, isScriptArgument} from '../../src/plugins/formats/shell-code.ts'

const isLastRunAsCode = (line) => isScriptArgument(line.split(' '), line.split(' ').length - 1)

test.each([
  'sh -c X',
  '/bin/bash -euc X',
  'bash -c -o pipefail -- X',
  'sudo -u me zsh -lc X',
  'docker run image sh -c X',
  'C:\\Windows\\System32\\CMD.EXE /c echo X',
  'pwsh -NoProfile -Command echo X',
  'powershell X',
  'node -e X',
  'node --eval=X',
  'python3.12 -cX',
  'npx -c X',
  'ssh host echo X',
])('the last argument of "%s" is code', (line) => expect(isLastRunAsCode(line)).toBe(true))

test.each([
  'sh setup.sh X',
  'sh -c script sh X',
  'node -e script X',
  'node setup.js -p X',
  'python -m pip install -c X',
  'pwsh -File setup.ps1 X',
  'git -c X',
  'npm install X',
  'mkdir cmd X',
  'go build ./cmd -o X',
])('the last argument of "%s" is data', (line) => expect(isLastRunAsCode(line)).toBe(false))

test.each([
  ['a && b', '&&'],
  ['a|b', '|'],
  ['a > out', '>'],
  ['a $(b)', '$('],
  ['a $HOME', '$'],
  ['CI=1 npm test', 'CI='],
  ['a\nb', '\n'],
  [`git commit -m "a && b" 'c | d' e\\;f --x=1`, undefined],
])('the shell syntax in %j is %j', (line, found) => expect(findShellSyntax(line)).toBe(found))

test('a word that follows thousands of others counts as code, unjudged', () => {
  expect(isLastRunAsCode('echo a '.repeat(200).trim())).toBe(false)
  expect(isLastRunAsCode('echo a '.repeat(50_000).trim())).toBe(true)
})
