// Compiles the sandbox's token into src/sandbox/token-code.ts. With --check it only says whether that file is current.
import fs from 'node:fs'
import solc from 'solc'

const source = new URL('../src/sandbox/Token.sol', import.meta.url)
const target = new URL('../src/sandbox/token-code.ts', import.meta.url)

const input = {
  language: 'Solidity',
  sources: {'Token.sol': {content: fs.readFileSync(source, 'utf8')}},
  settings: {
    // The fork that src/sandbox/chain.ts runs.
    evmVersion: 'cancun',
    // Nine arguments are too many for the stack otherwise.
    viaIR: true,
    optimizer: {enabled: true},
    // The metadata's hash would change with a comment or a line ending.
    metadata: {appendCBOR: false},
    outputSelection: {'*': {Token: ['evm.deployedBytecode.object']}},
  },
}
const {contracts, errors = []} = JSON.parse(solc.compile(JSON.stringify(input)))
for (const {formattedMessage} of errors) console.error(formattedMessage)
if (errors.some(({severity}) => severity === 'error')) process.exit(1)

const text = `// Made from Token.sol by \`npm run token\`, with solc ${solc.version().split('+')[0]}. Do not edit.
export const TOKEN_CODE: \`0x\${string}\` =
  '0x${contracts['Token.sol'].Token.evm.deployedBytecode.object}'
`

if (!process.argv.includes('--check')) fs.writeFileSync(target, text)
else if (fs.readFileSync(target, 'utf8').replaceAll('\r\n', '\n') !== text) {
  console.error('src/sandbox/token-code.ts does not match Token.sol. Run "npm run token".')
  process.exitCode = 1
}
