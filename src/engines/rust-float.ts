/** A number as Rust prints an f64: never with an exponent. */
export function printFloat(value: number): string {
  if (!Number.isFinite(value)) return String(value).replace('Infinity', 'inf')
  if (Object.is(value, -0)) return '-0'
  const [, sign, digits = '', exponent] = /^(-?)([\d.]+)e(.+)$/.exec(String(value)) ?? []
  if (exponent === undefined) return String(value)
  const bare = digits.replace('.', '')
  const power = Number(exponent)
  return power < 0 ? `${sign}0.${'0'.repeat(-power - 1)}${bare}` : `${sign}${bare.padEnd(power + 1, '0')}`
}
