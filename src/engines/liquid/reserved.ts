/** Liquid reads these as literals or operators, so a variable of such a name could never be reached. */
export const RESERVED_NAMES: readonly string[] = [
  'true',
  'false',
  'nil',
  'null',
  'empty',
  'blank',
  'and',
  'or',
  'not',
  'contains',
]
