import {expect, test} from 'vitest'
import {CASE_CONVERSIONS, wordsOf} from '../../src/engines/case.ts'

test.each([
  ['XMLHttpRequest', 'XML Http Request'],
  ['ABC123dEEf456FOO', 'ABC123d E Ef456 FOO'],
  ['99BOTTLES', '99BOTTLES'],
  ['x402Api v2', 'x402 Api v2'],
  ['A1Bc', 'A1 Bc'],
  ['__my--cool.app__', 'my cool app'],
  ['ファイル・読み込み', 'ファイル 読み込み'],
  ['--', ''],
])('%s has the words %s', (text, words) => {
  expect(wordsOf(text).join(' ')).toBe(words)
})

test.each([
  ['kebab_case', 'my HTTPServer2', 'my-http-server2'],
  ['snake_case', 'my HTTPServer2', 'my_http_server2'],
  ['shouty_kebab_case', 'my HTTPServer2', 'MY-HTTP-SERVER2'],
  ['shouty_snake_case', 'straßeX', 'STRASSE_X'],
  ['title_case', 'my HTTPServer2', 'My Http Server2'],
  ['title_case', 'ΦΙΛΟΣ ΣΣ', 'Φιλος Σς'],
  ['pascal_case', 'my HTTPServer2', 'MyHttpServer2'],
  ['upper_camel_case', '2nd-try', '2ndTry'],
  ['lower_camel_case', '_My HTTPServer2', 'myHttpServer2'],
])('%s turns %s into %s', (name, text, expected) => {
  expect(CASE_CONVERSIONS[name](text)).toBe(expected)
})
