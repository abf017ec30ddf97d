/** Quick numbers that depend on the seed and the input's index alone, so that any input can be made again. */
export function createDice(seed, index) {
  const scramble = (number) => {
    number = Math.imul(number ^ (number >>> 16), 0x85ebca6b)
    number = Math.imul(number ^ (number >>> 13), 0xc2b2ae35)
    return (number ^ (number >>> 16)) >>> 0
  }
  let state = scramble(scramble(seed) + index)
  const below = (bound) => scramble((state = (state + 0x9e3779b9) | 0)) % bound
  return {below, oneIn: (count) => below(count) === 0, pick: (items) => items[below(items.length)]}
}
