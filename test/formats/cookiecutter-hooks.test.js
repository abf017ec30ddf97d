import {expect, test} from 'vitest'
import {markAnswers, refuseAnswersAsCode} from '../../src/plugins/formats/cookiecutter/hook-answers.ts'

function check(file, script, answer) {
  const fill = (text) => script.replace('@', () => text)
  refuseAnswersAsCode(file, fill(answer), fill(markAnswers({answer}).answer))
}

test.each([
  ['h.py', 'a = "@"', 'x"; run()#'],
  ['h.py', "a = '@'", "O'Brien"],
  ['h.py', 'a = "@"', 'ends in \\'],
  ['h.py', 'a = "@"', 'two\nlines'],
  ['h.py', 'a = """@"""', 'x"""; run()'],
  ['h.py', 'a = f"@"', '{run()}'],
  ['h.py', 'a = @', 'run()'],
  ['h.py', '# @', 'x\nrun()'],
  ['h.sh', 'echo @', 'a; run'],
  ['h.sh', '# it\'s\necho "@"', '$(run)'],
  ['h.sh', "echo '@'", "'; run '"],
  ['h.sh', 'echo "$(echo @)"', 'a; run'],
  ['h.sh', "sh -c 'echo @'", 'a; run'],
  ['h.sh', "cat <<END\n'@'\nEND", '$(run)'],
])('in %s, %j does not take the answer %j', (...given) => {
  expect(() => check(...given)).toThrow(expect.objectContaining({code: 'unsafe-answer'}))
})

test.each([
  ['h.py', 'a = "@"', "O'Brien (Jr.) <o@example.com>; $5 {x} C:\\dir"],
  ['h.py', "# it's\na = '@'", 'Say "hi"'],
  ['h.py', 'a = """@"""', 'Say "hi"\nand go'],
  ['h.sh', 'echo "@"', "O'Brien (Jr.) <o@example.com>; *"],
  ['h.sh', "echo '@'", '"$(run)"\n`run`'],
])('in %s, %j takes the answer %j', (...given) => {
  expect(() => check(...given)).not.toThrow()
})
