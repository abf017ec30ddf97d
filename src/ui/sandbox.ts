import type {PaymentEvent} from '../sandbox/facilitator.js'
import {dollars, environmentOf, type SandboxFacts} from '../sandbox/network.js'
import type {PayResult} from '../sandbox/pay.js'
import {quoteWord} from '../system/shell-words.js'
import {Output} from './output.js'

/** Only the values go to stdout, so that it can be saved as a .env file. */
export function showReady(facts: SandboxFacts, funds: bigint, command: readonly string[]): void {
  const out = new Output(process.stderr)
  out.prose(['green', 'Sandbox ready'], ` at ${facts.facilitatorUrl}, imitating Base Sepolia (${facts.network}).`)
  out.prose(`The buyer has ${dollars(funds)}. The money is fake and the keys are throwaway: send them nothing real.`)
  out.line('Pay from another terminal with ', ['cyan', 'x402 sandbox:pay URL'], '. Stop with Ctrl+C.')
  out.line()
  if (command.length > 0) return out.line(['dim', `Running ${command.map(quoteWord).join(' ')}`])
  const values = new Output(process.stdout)
  for (const [name, value] of Object.entries(environmentOf(facts))) values.line(`${name}=${value}`)
  out.line()
}

export function showPayment({amount, payer, resource, transaction, reason, detail}: PaymentEvent): void {
  const out = new Output(process.stderr)
  const price = amount !== undefined && /^\d+$/.test(amount) ? dollars(amount) : 'a payment'
  const what = ` ${price}${payer ? ` from ${payer}` : ''}${resource ? ` for ${resource}` : ''}`.replaceAll('\n', ' ')
  if (transaction) out.prose(['green', 'Settled'], what, ['dim', ` (${transaction.slice(0, 10)}...)`])
  else out.prose(['yellow', 'Refused'], `${what}: ${reason}`, ['dim', detail ? ` (${detail.split('\n')[0]})` : ''])
}

export function showPaid({status, body, amount, receipt, buyer, payTo, balances}: PayResult): void {
  const out = new Output(process.stdout)
  const row = (label: string, text: string, note = ''): void =>
    out.prose(['bold', label.padEnd(9)], text, ['dim', note])
  row('Price', dollars(amount), ' in fake USDC')
  row('Status', String(status))
  row('Receipt', receipt ? `${receipt.transaction} on ${receipt.network}` : 'None: the server sent no PAYMENT-RESPONSE')
  row('Buyer', `${dollars(balances.buyer)} left`, ` (${buyer})`)
  row('Payee', `${dollars(balances.payee)} in all`, ` (${payTo})`)
  const text = typeof body === 'string' ? body.trimEnd() : JSON.stringify(body, undefined, 2)
  if (text === '') return
  out.line()
  for (const line of text.split(/\r?\n/)) out.line(line)
}
